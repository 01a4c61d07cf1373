// The messages of google.datastore.v1, as the official client gives and takes them. Those we send
// are also plain JSON, so they can be staged.
import type { Timestamp } from './timestamps.js';

export interface WireKey {
  readonly partitionId: { projectId: string; databaseId: string; namespaceId: string } | null;
  readonly path: readonly { kind: string; id?: string; name?: string }[];
}

/** Exactly one of the `…Value` fields is present. */
export interface WireValue {
  readonly nullValue?: 'NULL_VALUE';
  readonly booleanValue?: boolean;
  readonly stringValue?: string;
  readonly integerValue?: string;
  /** We send text, as JSON has no NaN, infinity or -0. */
  readonly doubleValue?: number | string;
  /** We send base64. */
  readonly blobValue?: Uint8Array | string;
  readonly timestampValue?: Timestamp;
  readonly geoPointValue?: { latitude: number; longitude: number };
  readonly keyValue?: WireKey;
  readonly entityValue?: WireEntity;
  readonly arrayValue?: { values: WireValue[] };
  excludeFromIndexes?: boolean;
  meaning?: number;
}

export interface WireEntity {
  readonly key?: WireKey | null;
  readonly properties: Readonly<Record<string, WireValue>>;
}

export interface WireFilter {
  readonly propertyFilter: { property: { name: string }; op: string; value: WireValue };
}

export interface WireBatch {
  readonly entityResults: readonly { entity: WireEntity }[];
  readonly endCursor: Uint8Array;
  readonly moreResults: string;
}

export type WireMutation = { readonly upsert: WireEntity } | { readonly delete: WireKey };
