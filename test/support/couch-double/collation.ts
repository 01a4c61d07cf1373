/** JSON text to be sent as it is, such as `1.0` or an integer past 2^53. */
export class Verbatim {
  constructor(readonly text: string) {}
}

export function toJson(value: unknown): string {
  if (value instanceof Verbatim) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${toJson(member)}`).join()}}`;
}

export const rawOrder = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

const icu = new Intl.Collator('en');

function rank(value: unknown) {
  if (value === null) return 0;
  if (Array.isArray(value)) return 4;
  return { boolean: 1, number: 2, string: 3 }[typeof value as string] ?? 5;
}

/** null, false, true, numbers, strings by ICU, arrays, objects. */
export function viewOrder(a: unknown, b: unknown): number {
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (typeof a === 'string') return icu.compare(a, b as string);
  if (typeof a !== 'object' || a === null) return Number(a) - Number(b);
  const [left, right] = [a, b].map((key) =>
    Array.isArray(key) ? key : Object.entries(key as object).flat(),
  ) as [unknown[], unknown[]];
  for (let at = 0; at < Math.min(left.length, right.length); at++) {
    const order = viewOrder(left[at], right[at]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}
