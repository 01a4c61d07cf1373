// Datastore's data as plain values, so that it can cross a shuffle and be written back unchanged.
import type { Json, JsonObject } from '../../model/json.js';

export interface Key {
  readonly kind: string;
  /** A name is a string, a numeric id a bigint. */
  readonly id: string | bigint;
  readonly parent?: Key;
  /** Like `project` and `database`, present only where it is not that of the source or sink. */
  readonly namespace?: string;
  readonly project?: string;
  readonly database?: string;
}

/** An integer is a bigint and a double is a number, whatever its value. */
export type Value =
  | null
  | boolean
  | string
  | bigint
  | number
  | Uint8Array
  /** Read as `2024-05-06T07:08:09.123456Z`, since a `Date` has no room for microseconds. */
  | { readonly timestamp: string }
  /** Can be written, but is never read. */
  | Date
  | { readonly latitude: number; readonly longitude: number }
  | Key
  | EmbeddedEntity
  | readonly Value[];

export type Properties = Readonly<Record<string, Value | undefined>>;

export interface EmbeddedEntity {
  /** It may lack an id. */
  readonly key?: Omit<Key, 'id'> & Partial<Key>;
  readonly properties: Properties;
  /** The properties that are left out of the indexes. */
  readonly unindexed?: readonly string[];
  /** By property, the codes with which App Engine's libraries mark text, compressed blobs and such. */
  readonly meanings?: Readonly<Record<string, number>>;
}

export interface Entity extends EmbeddedEntity {
  readonly key: Key;
}

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

/** Such as `Team/7/User/"ann"`. Within a namespace, no two keys have the same label. */
export function keyLabel({ kind, id, parent }: Partial<Key>): string {
  const last = typeof id === 'string' ? JSON.stringify(id) : String(id ?? '');
  return `${parent ? `${keyLabel(parent)}/` : ''}${kind ?? ''}/${last}`;
}

export function pathOf(key: Key): Key[] {
  return key.parent ? [...pathOf(key.parent), key] : [key];
}

/** Datastore's order: ancestors first, ids before names, text by its UTF-8 bytes. */
export function compareKeys(left: Key, right: Key): number {
  const [lefts, rights] = [pathOf(left), pathOf(right)];
  for (const [index, one] of lefts.entries()) {
    const other = rights[index];
    if (!other) break;
    const order = compareScalars(one.kind, other.kind) || compareScalars(one.id, other.id);
    if (order !== 0) return order;
  }
  return lefts.length - rights.length;
}

export type Scalar = string | bigint | number;

export function compareScalars(left: Scalar, right: Scalar): number {
  if (typeof left === 'string') {
    return typeof right === 'string' ? Buffer.compare(Buffer.from(left), Buffer.from(right)) : 1;
  }
  if (typeof right === 'string') return -1;
  return left < right ? -1 : left > right ? 1 : 0;
}

/**
 * An entity's properties as JSON, for a JSON column. What a JSON number cannot hold (an integer
 * past 2^53, NaN) becomes text, as do timestamps, keys and, in base64, blobs.
 */
export function datastoreJson(properties: Properties): JsonObject {
  const json: Record<string, Json> = {};
  for (const [name, value] of Object.entries(properties)) {
    if (value !== undefined) json[name] = valueJson(value);
  }
  return json;
}

function valueJson(value: Value): Json {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (isList(value)) return value.map(valueJson);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (value instanceof Date) return value.toISOString();
  if ('properties' in value) return datastoreJson(value.properties);
  if ('timestamp' in value) return value.timestamp;
  return 'kind' in value ? keyLabel(value) : value;
}
