import type { google } from '@google-cloud/datastore/build/protos/protos.js';
import type { RunContext } from '../../model/context.js';
import { callDatastore } from './client.js';
import { decodeEntity } from './decode.js';
import { encodeValue } from './encode.js';
import type { Entity, Value } from './entity.js';
import { singleTry } from './google.js';
import { describePlace, type Place } from './place.js';
import type { WireBatch, WireFilter } from './wire.js';

const PAGE_SIZE = 1000;

export const OPERATORS = {
  '=': 'EQUAL',
  '!=': 'NOT_EQUAL',
  '<': 'LESS_THAN',
  '<=': 'LESS_THAN_OR_EQUAL',
  '>': 'GREATER_THAN',
  '>=': 'GREATER_THAN_OR_EQUAL',
  in: 'IN',
  'not in': 'NOT_IN',
  'has ancestor': 'HAS_ANCESTOR',
};

export type Condition = readonly [property: string, operator: keyof typeof OPERATORS, value: Value];

/** One kind in one place. */
export interface Scope {
  readonly place: Place;
  readonly kind: string;
}

interface Query {
  readonly filters?: readonly WireFilter[];
  readonly order?: readonly [property: string, direction: 'ASCENDING' | 'DESCENDING'];
  readonly keysOnly?: boolean;
  readonly limit?: number;
}

export function filterOf([name, operator, value]: Condition, place: Place): WireFilter {
  const op = OPERATORS[operator];
  return { propertyFilter: { property: { name }, op, value: encodeValue(value, place) } };
}

export function describeScope({ place, kind }: { place: Partial<Place>; kind: string }): string {
  return `Datastore kind ${kind} in ${describePlace(place)}`;
}

export async function* pagesOf(scope: Scope, query: Query, context: RunContext) {
  let startCursor: Uint8Array | undefined;
  for (let left = query.limit ?? Infinity; left > 0;) {
    const limit = Math.min(left, PAGE_SIZE);
    const batch = await runQuery(scope, { ...query, limit }, startCursor, context);
    const page = batch.entityResults.map(({ entity }) => decodeEntity(entity, scope.place));
    if (page.length > 0) yield page as Entity[];
    if (batch.moreResults === 'NO_MORE_RESULTS') return;
    // The emulator never says that. And a batch that is not finished can be empty.
    if (page.length === 0 && batch.moreResults !== 'NOT_FINISHED') return;
    left -= page.length;
    startCursor = batch.endCursor;
  }
}

export async function findAll(scope: Scope, query: Query & { limit: number }, context: RunContext) {
  const entities: Entity[] = [];
  for await (const page of pagesOf(scope, query, context)) entities.push(...page);
  return entities;
}

async function runQuery(
  scope: Scope,
  { filters = [], order, keysOnly, limit }: Query,
  startCursor: Uint8Array | undefined,
  context: RunContext,
): Promise<WireBatch> {
  const { project: projectId, database: databaseId, namespace: namespaceId } = scope.place;
  const query = {
    kind: [{ name: scope.kind }],
    filter: filters.length > 1 ? { compositeFilter: { op: 'AND', filters } } : filters[0],
    order: order && [{ property: { name: order[0] }, direction: order[1] }],
    projection: keysOnly ? [{ property: { name: '__key__' } }] : [],
    limit: { value: limit },
    startCursor,
  } as google.datastore.v1.IQuery;
  const partitionId = { projectId, databaseId, namespaceId };
  const [{ batch }] = await callDatastore(
    context,
    { action: `read ${describeScope(scope)}`, project: projectId, role: 'roles/datastore.viewer' },
    (api) => api.runQuery({ projectId, databaseId, partitionId, query }, singleTry()),
  );
  return batch as WireBatch;
}
