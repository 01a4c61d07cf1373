import { encodeEntity, encodeKey, isPlainObject, Unfit } from './encode.js';
import type { Entity, Key } from './entity.js';
import type { Place } from './place.js';
import type { WireEntity, WireKey, WireMutation, WireValue } from './wire.js';

const LARGEST_ENTITY = 1_048_572;
const LARGEST_KEY = 6 * 1024;
const BATCH_MUTATIONS = 500;
/** Of staged text, which is longer than what is sent. Datastore takes 10 MiB in a request. */
const BATCH_BYTES = 3 * 2 ** 20;

/** An entity to insert or replace, or the key of one to delete. */
export type Change = Entity | { readonly delete: Key };

/** Throws `Unfit` for a change that Datastore would refuse. */
export function encodeChange(change: Change, place: Place): WireMutation {
  const key = isPlainObject(change) && ('delete' in change ? change.delete : change.key);
  if (!isPlainObject(key)) throw new Unfit('expected { key, properties } or { delete: key }');

  const wireKey = encodeKey(key, place);
  const { projectId, databaseId, namespaceId = '' } = wireKey.partitionId ?? {};
  if (projectId !== place.project || databaseId !== place.database) {
    throw new Unfit("the key is in another project or database than the sink's");
  }
  if (!/^(?!__.*__$)[\w.-]{0,100}$/.test(namespaceId)) {
    throw new Unfit(`"${namespaceId}" cannot name a namespace`);
  }
  checkSize('key', keySize(wireKey), LARGEST_KEY);
  if ('delete' in change) return { delete: wireKey };

  const upsert = encodeEntity(change, place);
  checkSize('entity', entitySize(upsert), LARGEST_ENTITY);
  return { upsert };
}

/** Groups staged mutations, one to a line, into requests that Datastore takes. Order is kept. */
export async function* batchesOf(lines: AsyncIterable<string>) {
  let batch = new Map<string, WireMutation>();
  let bytes = 0;
  for await (const line of lines) {
    const mutation = JSON.parse(line) as WireMutation;
    const key = JSON.stringify('delete' in mutation ? mutation.delete : mutation.upsert.key);
    const size = Buffer.byteLength(line);
    if (batch.size === BATCH_MUTATIONS || (batch.size > 0 && bytes + size > BATCH_BYTES)) {
      yield [...batch.values()];
      [batch, bytes] = [new Map<string, WireMutation>(), 0];
    }
    // A request may touch a key only once, and the later change would undo the earlier anyway.
    batch.set(key, mutation);
    bytes += size;
  }
  if (batch.size > 0) yield [...batch.values()];
}

function checkSize(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new Unfit(`the ${what} takes ${bytes} bytes, and the limit is ${limit}`);
}

// An estimate of what Datastore counts: the contents, and an allowance for each field's framing.
const FRAMING = 16;
const textSize = (text = '') => Buffer.byteLength(text);

function keySize({ partitionId, path }: WireKey): number {
  let bytes = FRAMING + textSize(Object.values(partitionId ?? {}).join());
  for (const { kind, name } of path) bytes += FRAMING + textSize(kind) + textSize(name);
  return bytes;
}

function entitySize({ key, properties }: WireEntity): number {
  let bytes = 2 * FRAMING + (key ? keySize(key) : 0);
  for (const [name, value] of Object.entries(properties)) {
    bytes += FRAMING + textSize(name) + valueSize(value);
  }
  return bytes;
}

function valueSize(value: WireValue): number {
  if (value.stringValue !== undefined) return textSize(value.stringValue) + 1;
  if (value.blobValue !== undefined) return Buffer.byteLength(value.blobValue, 'base64');
  if (value.keyValue) return keySize(value.keyValue);
  if (value.entityValue) return entitySize(value.entityValue);
  if (value.arrayValue) return value.arrayValue.values.reduce((sum, v) => sum + valueSize(v), 0);
  return value.geoPointValue ? 16 : 8;
}
