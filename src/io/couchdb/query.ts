import { parsePage, type Page } from './page.js';
import { ask, type Connection } from './request.js';

/** A place in an index: a key as JSON text and, among the rows of that key, a document id. */
export interface Position {
  readonly key: string;
  readonly id?: string;
}

/** Starts at `start`, in the direction of reading. A bound that is absent is the index's own. */
export interface KeyRange {
  readonly start?: Position;
  readonly end?: Position;
  readonly inclusiveEnd: boolean;
}

/** A view or `_all_docs`, and how to read it. */
export interface Index {
  readonly path: string;
  /** `_all_docs` has one row per key, sorts by code point, and has no reduce function. */
  readonly kind: 'view' | 'all-docs';
  /** Absent for rows as emitted. 0 reduces all to one row, and `Infinity` groups by whole keys. */
  readonly groupLevel?: number;
  readonly includeDocs: boolean;
  readonly descending: boolean;
}

export function query(
  connection: Connection,
  index: Index,
  { start, end, inclusiveEnd }: KeyRange,
  { limit, skip = 0 }: { limit: number; skip?: number },
): Promise<Page> {
  const { path, kind, groupLevel } = index;
  const options: Record<string, string> = { limit: String(limit) };
  if (skip > 0) options.skip = String(skip);
  if (index.includeDocs) options.include_docs = 'true';
  if (index.descending) options.descending = 'true';
  if (start) options.startkey = start.key;
  if (end) options.endkey = end.key;
  if (end && !inclusiveEnd) options.inclusive_end = 'false';
  if (kind === 'view') {
    options.reduce = String(groupLevel !== undefined);
    if (groupLevel === Infinity) options.group = 'true';
    else if (groupLevel) options.group_level = String(groupLevel);
    if (start?.id !== undefined) options.startkey_docid = start.id;
    if (end?.id !== undefined) options.endkey_docid = end.id;
  }
  return ask(connection, { path, query: options, parse: parsePage });
}
