import { JsonScanner } from './json-scanner.js';

/** JSON in which an integer too big for a `number` is a `bigint`. */
export type CouchJson =
  | null
  | boolean
  | number
  | bigint
  | string
  | readonly CouchJson[]
  | { readonly [name: string]: CouchJson };

/** 2^53 has 16 digits, so `JSON.parse` rounds no integer in text that this does not match. */
const LONG_NUMBER = /(?:^|[\s,:[])-?\d{16}/;

export function parseJson(text: string): CouchJson {
  return LONG_NUMBER.test(text) ? parseExactly(text) : (JSON.parse(text) as CouchJson);
}

function parseExactly(text: string): CouchJson {
  const json = new JsonScanner(text);
  if (text.startsWith('[')) {
    const items: CouchJson[] = [];
    for (let more = json.enter('['); more; more = json.more(']'))
      items.push(parseJson(json.text()));
    return items;
  }
  if (text.startsWith('{')) {
    const members: [string, CouchJson][] = [];
    for (let more = json.enter('{'); more; more = json.more('}')) {
      members.push([json.name(), parseJson(json.text())]);
    }
    return Object.fromEntries(members);
  }
  const isBigInteger = /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return isBigInteger ? BigInt(text) : (JSON.parse(text) as CouchJson);
}

export function isList(value: CouchJson): value is readonly CouchJson[] {
  return Array.isArray(value);
}

export function stringifyJson(value: CouchJson): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (isList(value)) return `[${value.map(stringifyJson).join()}]`;
  const members = Object.entries(value).map(
    ([name, member]) => `${JSON.stringify(name)}:${stringifyJson(member)}`,
  );
  return `{${members.join()}}`;
}
