export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/**
 * An object to copy for each record. Copies share one shape, which is fast, and already own their
 * fields, so that setting one named `__proto__` sets a field like any other.
 */
export function blankRecord(names: readonly string[]): Readonly<Fields> {
  return Object.fromEntries(names.map((name) => [name, null]));
}

/** The reason for a reject, led by the field that it is about. */
export function aboutField(path: readonly PropertyKey[], problem: string): string {
  return path.length === 0 ? problem : `${path.map(String).join('.')}: ${problem}`;
}
