import { z } from 'zod';
import { invalidPipeline } from '../../model/errors.js';
import type { Source } from '../../model/source.js';
import { parseJson, type CouchJson } from './couch-json.js';
import { indexSource, type RangeOptions } from './index-source.js';
import { checked, databasePath, viewPath } from './names.js';
import type { RawRow } from './page.js';

export interface CouchDocument {
  readonly _id: string;
  readonly _rev: string;
  readonly [field: string]: CouchJson;
}

export interface CouchRow<Value = CouchJson, Doc = CouchDocument> {
  readonly id: string;
  readonly key: Value;
  readonly value: Value;
  /** Null without `includeDocs`, and for a document that was deleted during the read. */
  readonly doc: Doc | null;
}

export interface CouchGroup<Value = CouchJson> {
  readonly key: Value;
  readonly value: Value;
}

export interface RawOption<Raw extends boolean> {
  /** Gives keys, values and documents as JSON text, exactly as CouchDB sent them. */
  readonly raw?: Raw;
}

/** JSON text if `raw` was asked for, else what it holds. */
export type Decoded<Raw extends boolean, Parsed> = Raw extends true ? string : Parsed;

type Row<Raw extends boolean> = CouchRow<Decoded<Raw, CouchJson>, Decoded<Raw, CouchDocument>>;

interface ViewOptions<Raw extends boolean> extends RangeOptions<CouchJson>, RawOption<Raw> {
  readonly design: string;
  readonly view: string;
  /** Makes `startKey` the high end. The view is then read as one range, by one worker. */
  readonly descending?: boolean;
}

interface MapOptions {
  readonly includeDocs?: boolean;
  readonly reduce?: false;
  readonly groupLevel?: undefined;
}

interface ReduceOptions {
  readonly includeDocs?: false;
  readonly reduce: true;
  /** How many parts of an array key make a group, or `'exact'` for whole keys. By default, none. */
  readonly groupLevel?: number | 'exact';
}

/** The rows of a view as they were emitted or, with `reduce`, its groups. */
export function couchView<Raw extends boolean = false>(
  options: ViewOptions<Raw> & MapOptions,
): Source<Row<Raw>>;
export function couchView<Raw extends boolean = false>(
  options: ViewOptions<Raw> & ReduceOptions,
): Source<CouchGroup<Decoded<Raw, CouchJson>>>;
export function couchView(
  options: ViewOptions<boolean> & {
    includeDocs?: boolean;
    reduce?: boolean;
    groupLevel?: number | 'exact';
  },
): Source<unknown> {
  const { database, design, view, raw, includeDocs = false, descending = false } = options;
  const path = viewPath(database, design, view);
  const index = { path, kind: 'view', includeDocs, descending } as const;
  if (!options.reduce) {
    if (options.groupLevel === undefined) return indexSource(index, options, rowDecoder(raw));
    throw invalidPipeline('CouchDB option `groupLevel` needs `reduce: true`.');
  }

  if (includeDocs) throw invalidPipeline('A reduced CouchDB view has no documents to include.');
  const level = options.groupLevel ?? 0;
  const groupLevel = level === 'exact' ? Infinity : checked('groupLevel', z.int().min(0), level);
  return indexSource({ ...index, groupLevel }, options, ({ key, value }) =>
    raw ? { key, value } : { key: parseJson(key), value: parseJson(value) },
  );
}

/** The rows of `_all_docs`, without design documents. Each has the value `{ rev }`. */
export function couchAllDocs<Raw extends boolean = false>(
  options: RangeOptions<string> & RawOption<Raw> & { readonly includeDocs?: boolean },
): Source<Row<Raw>> {
  const { database, raw, includeDocs = false } = options;
  const path = `${databasePath(database)}/_all_docs`;
  const index = { path, kind: 'all-docs', includeDocs, descending: false } as const;
  return indexSource(index, options, rowDecoder(raw)) as Source<Row<Raw>>;
}

function rowDecoder(raw = false): (row: RawRow) => CouchRow<CouchJson, CouchJson> {
  if (raw) return (row) => row;
  return ({ id, key, value, doc }) => ({
    id,
    key: parseJson(key),
    value: parseJson(value),
    doc: doc === null ? null : parseJson(doc),
  });
}
