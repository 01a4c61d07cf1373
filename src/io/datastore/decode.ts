import type { EmbeddedEntity, Key, Value } from './entity.js';
import type { Place } from './place.js';
import { timestampText } from './timestamps.js';
import type { WireEntity, WireKey, WireValue } from './wire.js';

type Draft<T> = { -readonly [Field in keyof T]: T[Field] };

export function decodeEntity(wire: WireEntity, place: Place): EmbeddedEntity {
  const properties: Record<string, Value> = {};
  const entity: Draft<EmbeddedEntity> = wire.key?.path.length
    ? { key: decodeKey(wire.key, place), properties }
    : { properties };
  let unindexed: string[] | undefined;
  let meanings: Record<string, number> | undefined;

  for (const name in wire.properties) {
    const value = wire.properties[name] as WireValue;
    properties[name] = decodeValue(value, place);
    // An array carries these marks on its elements.
    const marked = value.arrayValue ? value.arrayValue.values[0] : value;
    if (marked?.excludeFromIndexes) (unindexed ??= []).push(name);
    if (marked?.meaning) (meanings ??= {})[name] = marked.meaning;
  }
  if (unindexed) entity.unindexed = unindexed.sort();
  if (meanings) entity.meanings = meanings;
  return entity;
}

function decodeValue(wire: WireValue, place: Place): Value {
  if (wire.stringValue !== undefined) return wire.stringValue;
  if (wire.integerValue !== undefined) return BigInt(wire.integerValue);
  if (wire.doubleValue !== undefined) return Number(wire.doubleValue);
  if (wire.booleanValue !== undefined) return wire.booleanValue;
  if (wire.timestampValue) return { timestamp: timestampText(wire.timestampValue) };
  if (wire.arrayValue) return wire.arrayValue.values.map((item) => decodeValue(item, place));
  if (wire.entityValue) return decodeEntity(wire.entityValue, place);
  if (wire.keyValue) return decodeKey(wire.keyValue, place);
  // A copy, since a view would keep the whole reply in memory.
  if (wire.blobValue !== undefined) return new Uint8Array(wire.blobValue as Uint8Array);
  return wire.geoPointValue ?? null;
}

function decodeKey({ partitionId, path }: WireKey, place: Place): Key {
  let parent: Draft<Key> | undefined;
  for (const { kind, id, name } of path) {
    const element = { kind } as Draft<Key>;
    if (id !== undefined) element.id = BigInt(id);
    else if (name !== undefined) element.id = name;
    if (parent) element.parent = parent;
    parent = element;
  }
  const key = parent as Draft<Key>;
  const { projectId = '', databaseId = '', namespaceId = '' } = partitionId ?? {};
  if (projectId !== '' && projectId !== place.project) key.project = projectId;
  if (databaseId !== place.database) key.database = databaseId;
  if (namespaceId !== place.namespace) key.namespace = namespaceId;
  return key;
}
