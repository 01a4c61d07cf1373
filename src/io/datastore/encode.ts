// Checks all that Datastore would, since one bad entity would stop a commit halfway.
import { isList, type EmbeddedEntity, type Key, type Value } from './entity.js';
import type { Place } from './place.js';
import { parseTimestamp } from './timestamps.js';
import type { WireEntity, WireKey, WireValue } from './wire.js';

const INDEXED_BYTES = 1500;
const DEEPEST = 20;
const LONGEST_PATH = 100;
const RESERVED = /^__.*__$/s;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Something that Datastore cannot hold. The message is the reason. */
export class Unfit extends Error {}

export function encodeEntity(entity: EmbeddedEntity, place: Place, depth = 0): WireEntity {
  if (depth > DEEPEST) throw new Unfit(`entities nest at most ${DEEPEST} deep`);
  if (!isPlainObject(entity.properties)) throw new Unfit('`properties` must be a plain object');
  const properties: Record<string, WireValue> = {};
  for (const [name, value] of Object.entries(entity.properties)) {
    if (value === undefined) continue;
    try {
      const wire = encodeValue(value, place, depth);
      const leaves = wire.arrayValue?.values ?? [wire];
      const unindexed = entity.unindexed?.includes(name) || leaves.some(isTooLongToIndex);
      const meaning = entity.meanings?.[name];
      for (const leaf of leaves) {
        if (unindexed) leaf.excludeFromIndexes = true;
        if (typeof meaning === 'number') leaf.meaning = meaning;
      }
      properties[checkedName('its name', name)] = wire;
    } catch (error) {
      throw error instanceof Unfit ? new Unfit(`property "${name}": ${error.message}`) : error;
    }
  }
  return { key: entity.key && encodeKey(entity.key, place, depth > 0), properties };
}

export function encodeValue(value: Value | undefined, place: Place, depth = 0): WireValue {
  switch (typeof value) {
    case 'string':
      return { stringValue: checkedText(value) };
    case 'bigint':
      return { integerValue: checkedInteger(value) };
    case 'number':
      return { doubleValue: Object.is(value, -0) ? '-0' : String(value) };
    case 'boolean':
      return { booleanValue: value };
  }
  if (value === null) return { nullValue: 'NULL_VALUE' };
  if (value instanceof Uint8Array) return { blobValue: Buffer.from(value).toString('base64') };
  if (value instanceof Date) return encodeTimestamp(value.toJSON());
  if (isList(value)) {
    if (value.some(isList)) throw new Unfit('an array cannot hold an array');
    return { arrayValue: { values: Array.from(value, (item) => encodeValue(item, place, depth)) } };
  }
  if (isPlainObject(value)) {
    if (hasShape(value, 'properties', 'key', 'unindexed', 'meanings')) {
      return { entityValue: encodeEntity(value, place, depth + 1) };
    }
    if (hasShape(value, 'kind', 'id', 'parent', 'namespace', 'project', 'database')) {
      return { keyValue: encodeKey(value, place) };
    }
    if (hasShape(value, 'timestamp')) return encodeTimestamp(value.timestamp);
    if (hasShape(value, 'latitude', 'longitude')) {
      const { latitude, longitude } = value;
      if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) return { geoPointValue: value };
      throw new Unfit('a geo point needs a latitude within ±90 and a longitude within ±180');
    }
    throw new Unfit('write an embedded entity as { properties: { … } }');
  }
  throw new Unfit(`Datastore has no type for ${Object.prototype.toString.call(value)}`);
}

export function encodeKey(key: Partial<Key>, place: Place, mayLackId = false): WireKey {
  const path: WireKey['path'][number][] = [];
  for (let element: typeof key | undefined = key; element; element = element.parent) {
    if (path.length === LONGEST_PATH) throw new Unfit(`a key has at most ${LONGEST_PATH} parts`);
    const { id } = element;
    const kind = checkedName("a key's kind", element.kind);
    if (typeof id === 'string') path.unshift({ kind, name: checkedName("a key's name", id) });
    else if (typeof id === 'bigint' && id !== 0n) path.unshift({ kind, id: checkedInteger(id) });
    else if (id === undefined && mayLackId && element === key) path.unshift({ kind });
    else throw new Unfit("a key's id must be a string, or a bigint other than 0n");
  }
  const { project, database, namespace } = key;
  const partitionId = {
    projectId: project ?? place.project,
    databaseId: database ?? place.database,
    namespaceId: namespace ?? place.namespace,
  };
  return { partitionId, path };
}

function encodeTimestamp(text: string): WireValue {
  const timestampValue = parseTimestamp(text);
  if (timestampValue) return { timestampValue };
  throw new Unfit(`"${text}" is not a time such as 2024-05-06T07:08:09Z in the years 1 to 9999`);
}

function isTooLongToIndex({ stringValue, blobValue }: WireValue): boolean {
  if (stringValue !== undefined) return Buffer.byteLength(stringValue) > INDEXED_BYTES;
  return blobValue !== undefined && Buffer.byteLength(blobValue, 'base64') > INDEXED_BYTES;
}

function checkedName(what: string, name: unknown): string {
  if (typeof name !== 'string' || name === '' || Buffer.byteLength(name) > INDEXED_BYTES) {
    throw new Unfit(`${what} must be text of 1 to ${INDEXED_BYTES} bytes`);
  }
  if (RESERVED.test(name)) throw new Unfit(`${what} must not start and end with "__"`);
  return checkedText(name);
}

function checkedText(text: string): string {
  if (LONE_SURROGATE.test(text)) throw new Unfit('the text holds half of a surrogate pair');
  return text;
}

function checkedInteger(integer: bigint): string {
  if (BigInt.asIntN(64, integer) === integer) return String(integer);
  throw new Unfit(`${integer.toString()} does not fit in 64 bits`);
}

export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** An object with any further field is not taken for that type, as the field would be lost. */
function hasShape<T extends object, Field extends string>(
  value: T,
  required: Field,
  ...others: string[]
): value is Extract<T, Record<Field, unknown>> {
  return required in value && Object.keys(value).every((f) => f === required || others.includes(f));
}
