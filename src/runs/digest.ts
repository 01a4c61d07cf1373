import { hash } from 'node:crypto';

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** 128 bits in hex, equal for equal JSON whatever the order of its properties. */
export function digest(value: unknown): string {
  return hash('sha256', JSON.stringify(value, sortKeys)).slice(0, 32);
}
