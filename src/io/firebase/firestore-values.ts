import { timestampText, type Timestamp } from '../datastore/timestamps.js';

/** An integer is a bigint, a timestamp is RFC 3339 text with microseconds, a reference its path. */
export type Value =
  | null
  | boolean
  | string
  | bigint
  | number
  | Uint8Array
  | readonly Value[]
  | { readonly [field: string]: Value };

type WireFields = Readonly<Record<string, WireValue>>;

/** As the official client gives it: exactly one field is present. */
interface WireValue {
  readonly booleanValue?: boolean;
  readonly stringValue?: string;
  readonly integerValue?: string;
  readonly doubleValue?: number | string;
  readonly bytesValue?: Uint8Array;
  readonly timestampValue?: Timestamp;
  readonly referenceValue?: string;
  readonly geoPointValue?: { latitude: number; longitude: number };
  readonly arrayValue?: { values: WireValue[] };
  readonly mapValue?: { fields: WireFields };
}

export interface WireDocument {
  readonly name: string;
  readonly fields: WireFields;
  readonly createTime: Timestamp;
  readonly updateTime: Timestamp;
}

/** `root` is what the names of the database's documents start with. */
export function decodeFields(fields: WireFields, root: string): Record<string, Value> {
  const decoded: Record<string, Value> = {};
  for (const name in fields) decoded[name] = decodeValue(fields[name] as WireValue, root);
  return decoded;
}

function decodeValue(wire: WireValue, root: string): Value {
  if (wire.stringValue !== undefined) return wire.stringValue;
  if (wire.integerValue !== undefined) return BigInt(wire.integerValue);
  if (wire.doubleValue !== undefined) return Number(wire.doubleValue);
  if (wire.booleanValue !== undefined) return wire.booleanValue;
  if (wire.timestampValue) return timestampText(wire.timestampValue);
  if (wire.arrayValue) return wire.arrayValue.values.map((item) => decodeValue(item, root));
  if (wire.mapValue) return decodeMap(wire.mapValue.fields, root);
  if (wire.referenceValue !== undefined) return pathUnder(root, wire.referenceValue);
  if (wire.bytesValue) return new Uint8Array(wire.bytesValue);
  return wire.geoPointValue ?? null;
}

/** A vector travels as a map with a reserved field. */
function decodeMap(fields: WireFields, root: string): Value {
  const map = decodeFields(fields, root);
  return map.__type__ === '__vector__' ? (map.value ?? []) : map;
}

export function pathUnder(root: string, name: string): string {
  return name.startsWith(`${root}/`) ? name.slice(root.length + 1) : name;
}
