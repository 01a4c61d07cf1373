import type { Collection } from '../../model/collection.js';
import { parseJson } from './couch-json.js';
import { checkedPageSize, databasePath } from './names.js';
import { parsePage, type RawRow } from './page.js';
import { ask, connect, type Connection } from './request.js';
import type { CouchDocument, Decoded, RawOption } from './views.js';

interface LookupOptions<T, Raw extends boolean> extends RawOption<Raw> {
  readonly database: string;
  readonly id: (element: T) => string;
  /** Ids per request: 1000 by default. */
  readonly pageSize?: number;
}

/**
 * Pairs each element with the document it names, or with null if that is missing or deleted.
 *
 * @example
 * orders.apply('Fetch customers', couchLookup({ database: 'customers', id: (order) => order.by }))
 */
export function couchLookup<T, Raw extends boolean = false>(options: LookupOptions<T, Raw>) {
  type Doc = Decoded<Raw, CouchDocument> | null;
  const path = databasePath(options.database);
  const pageSize = checkedPageSize(options.pageSize);
  const decode = (doc: string | null) =>
    (options.raw || doc === null ? doc : parseJson(doc)) as Doc;

  return (elements: Collection<T>): Collection<[T, Doc]> =>
    elements.batches('Batch', pageSize).parDo<[T, Doc]>('Fetch', {
      resources: [{ kind: 'database', name: options.database }],
      async process(batch, { run, emit }) {
        const ids = batch.map((element) => options.id(element));
        const rows = await fetchRows(connect(run), path, ids);
        batch.forEach((element, at) => emit([element, decode(rows[at]?.doc ?? null)]));
      },
    });
}

/** One `_all_docs` row for each id, in order. An id that never existed has the value `null`. */
export function fetchRows(
  connection: Connection,
  database: string,
  ids: readonly string[],
): Promise<RawRow[]> {
  return ask(connection, {
    path: `${database}/_all_docs`,
    query: { include_docs: 'true' },
    body: JSON.stringify({ keys: ids }),
    parse(body) {
      const { rows } = parsePage(body);
      if (rows.length === ids.length) return rows;
      throw new SyntaxError(`it has ${rows.length} rows for ${ids.length} ids`);
    },
  });
}
