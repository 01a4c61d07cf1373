import { isList, stringifyJson, type CouchJson } from './couch-json.js';

/** An order for strings: CouchDB's views use ICU's, and ids and PouchDB use code points. */
export type Collation = (a: string, b: string) => number;

export const byCodePoint: Collation = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

let collator: Intl.Collator | undefined;
export const byIcu: Collation = (a, b) => (collator ??= new Intl.Collator('en')).compare(a, b);

const DIGITS_AND_LETTERS = Array.from({ length: 36 }, (_, digit) => digit.toString(36));

/** A guess at a key above `low` and not above `high`. Only the server knows whether it is. */
export function midpoint(
  low: CouchJson | undefined,
  high: CouchJson,
  collation: Collation,
): CouchJson | undefined {
  if (typeof high === 'string') {
    return typeof low === 'string' ? midString(low, high, collation) : '';
  }
  if (isNumeric(high)) {
    if (!isNumeric(low)) return -Number.MAX_VALUE;
    return low < high ? Number(low) / 2 + Number(high) / 2 : undefined;
  }
  if (isList(high)) {
    if (low === undefined || !isList(low)) return [];
    for (const [index, item] of high.entries()) {
      const middle = midpoint(low[index], item, collation);
      if (middle !== undefined) return [...high.slice(0, index), middle];
    }
    return undefined;
  }
  return low !== undefined && stringifyJson(low) === stringifyJson(high) ? undefined : high;
}

function isNumeric(value: CouchJson | undefined): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** Cuts at the first character that leaves room between the two. */
function midString(low: string, high: string, collation: Collation): string | undefined {
  let prefix = '';
  for (const character of high) {
    if (!low.startsWith(prefix + character)) {
      const candidates = [...DIGITS_AND_LETTERS, character, halfway(low[prefix.length], character)]
        .map((last) => prefix + last)
        .filter((text) => collation(low, text) < 0 && collation(text, high) <= 0);
      const between = [...new Set(candidates)].sort(collation);
      if (between.length > 0) return between[(between.length - 1) >> 1];
    }
    prefix += character;
  }
  return undefined;
}

/** For scripts other than Latin. It stays below the surrogates, which cannot be sent alone. */
function halfway(low: string | undefined, high: string): string {
  const code = Math.ceil(((low ?? ' ').charCodeAt(0) + high.charCodeAt(0)) / 2);
  return code < 0xd800 ? String.fromCharCode(code) : high;
}
