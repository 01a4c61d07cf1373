import { z } from 'zod';
import type { DecimalType, FieldType, RecordType } from './field-type.js';
import { parseIsoTime } from './iso-time.js';
import { DAY_MILLIS, type TimeDigits } from './logical-values.js';
import { aboutField, blankRecord, isFields } from './plain-data.js';

/** A map's entry and a union's choice, as they are stored. */
export interface StoredEntry {
  readonly key: unknown;
  readonly value: unknown;
}
export interface StoredChoice {
  readonly option: number;
  readonly value: unknown;
}

/** A value that its field cannot hold exactly. The path is filled in on the way out. */
export class Misfit extends Error {
  readonly path: PropertyKey[] = [];

  get reason(): string {
    return aboutField(this.path, this.message);
  }
}

type Store = (value: unknown) => unknown;

/**
 * Turns a value that has passed its schema into what a file stores: a timestamp, a long or a
 * decimal into a bigint, a date into days, a map into entries. Encoding the result cannot fail,
 * so a bad row never leaves half of itself in a file.
 */
export function storedFormOf(type: FieldType): Store {
  switch (type.kind) {
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : expected('a boolean'));
    case 'int':
    case 'double':
      return (value) => (typeof value === 'number' ? value : expected('a number'));
    case 'bytes':
      return (value) => (value instanceof Uint8Array ? value : expected('a Uint8Array'));
    case 'string':
      return storeText;
    case 'long':
      return storeLong;
    case 'date':
      return (value) => (timeOf(value).seconds * 1000) / DAY_MILLIS;
    case 'timestamp':
      return (value) => storeTimestamp(value, type.digits);
    case 'decimal':
      return (value) => storeDecimal(value, type);
    case 'nullable': {
      const store = storedFormOf(type.of);
      return (value) => (value === null || value === undefined ? null : store(value));
    }
    case 'list': {
      const store = storedFormOf(type.of);
      const storeItem = (item: unknown, index: number) => within(index, store, item);
      return (value) => (Array.isArray(value) ? Array.from(value, storeItem) : expected('a list'));
    }
    case 'map': {
      const [storeKey, store] = [storedFormOf(type.key), storedFormOf(type.of)];
      const storeEntry = ([key, item]: [unknown, unknown]): StoredEntry => ({
        key: storeKey(key),
        value: within(String(key), store, item),
      });
      return (value) => {
        if (value instanceof Map) return Array.from(value, storeEntry);
        return isFields(value) ? Object.entries(value).map(storeEntry) : expected('a map');
      };
    }
    case 'union': {
      const stores = type.options.map((option) => storedFormOf(option.type));
      return (value): StoredChoice => {
        const option = type.options.findIndex(({ schema }) => z.safeParse(schema, value).success);
        return { option, value: (stores[option] ?? expected("one of the union's types"))(value) };
      };
    }
    case 'record':
      return storedRecordOf(type);
  }
}

function storedRecordOf({ fields }: RecordType): Store {
  const stores = fields.map(({ name, type }) => [name, storedFormOf(type)] as const);
  const blank = blankRecord(fields.map(({ name }) => name));
  const refuse = () => misfit('the schema has no such field');
  return (value) => {
    if (!isFields(value)) return expected('a plain object');
    for (const name in value) {
      if (!Object.hasOwn(blank, name) && value[name] !== undefined) within(name, refuse, null);
    }
    const stored = { ...blank };
    for (const [name, store] of stores) stored[name] = within(name, store, value[name]);
    return stored;
  };
}

function within(step: PropertyKey, store: Store, value: unknown): unknown {
  try {
    return store(value);
  } catch (error) {
    if (error instanceof Misfit) error.path.unshift(step);
    throw error;
  }
}

function storeText(value: unknown): string {
  if (typeof value !== 'string') return expected('text');
  return /\p{Surrogate}/u.test(value) ? misfit('the text holds half of a character') : value;
}

function storeLong(value: unknown): bigint {
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value !== 'bigint') return expected('a whole number');
  return BigInt.asIntN(64, value) === value ? value : misfit(`${value} does not fit in 64 bits`);
}

function timeOf(value: unknown) {
  return (typeof value === 'string' ? parseIsoTime(value) : undefined) ?? expected('ISO 8601 text');
}

function storeTimestamp(value: unknown, digits: TimeDigits): bigint {
  if (digits === 3) return value instanceof Date ? BigInt(value.getTime()) : expected('a Date');
  const { seconds, fraction } = timeOf(value);
  if (fraction.length > digits) misfit(`the time has more than ${digits} digits after the second`);
  const ticks = BigInt(seconds) * BigInt(10 ** digits) + BigInt(fraction.padEnd(digits, '0'));
  if (BigInt.asIntN(64, ticks) === ticks) return ticks;
  return misfit('a time in nanoseconds must lie between the years 1677 and 2262');
}

/** The schema has checked that only zeros lie past the scale. */
function storeDecimal(value: unknown, { scale }: DecimalType): bigint {
  if (typeof value !== 'string') return expected('a decimal as text');
  const [whole = '', fraction = ''] = value.split('.');
  return BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
}

function expected(what: string): never {
  return misfit(`expected ${what}`);
}

function misfit(problem: string): never {
  throw new Misfit(problem);
}
