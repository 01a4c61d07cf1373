import { inspect } from 'node:util';

function keepWhatJsonDrops(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

/** A rejected row as it is kept: text as it is, and anything else as JSON where that can be had. */
export function rowText(row: unknown): string {
  if (typeof row === 'string') return row;
  try {
    // It gives undefined for undefined, a function or a symbol.
    return JSON.stringify(row, keepWhatJsonDrops) || inspect(row);
  } catch {
    return inspect(row);
  }
}
