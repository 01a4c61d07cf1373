import type { Source } from '../../model/source.js';
import { parseJson } from './couch-json.js';
import { firstCursor, nextCursor, parseCursor } from './feed-cursor.js';
import { followFeed } from './feed.js';
import { checkedPageSize, databasePath, isData } from './names.js';
import { connect } from './request.js';
import type { CouchDocument, Decoded, RawOption } from './views.js';

export interface CouchChange<Doc = CouchDocument> {
  readonly id: string;
  readonly rev: string;
  /** Null if the document is deleted. */
  readonly doc: Doc | null;
  /** Rises through one run. If a document comes twice, the higher position is the later state. */
  readonly position: number;
}

interface ChangesOptions<Raw extends boolean> extends RawOption<Raw> {
  readonly database: string;
  /** The name under which the place in the feed is kept. Give each destination its own. */
  readonly cursor: string;
  /** Changes per request: 1000 by default. */
  readonly pageSize?: number;
}

/**
 * The documents that changed since the last committed run, without design documents.
 *
 * The next run's start is fixed before anything is read, and reading goes on at least that far.
 * So a change made during a run may come in that run and the next, but never in neither.
 */
export function couchChanges<Raw extends boolean = false>(
  options: ChangesOptions<Raw>,
): Source<CouchChange<Decoded<Raw, CouchDocument>>> {
  type Doc = Decoded<Raw, CouchDocument> | null;
  const { database, raw } = options;
  const path = databasePath(database);
  const limit = checkedPageSize(options.pageSize);

  return {
    description: `CouchDB ${database}/_changes`,
    resources: [{ kind: 'database', name: database }],
    cursor: options.cursor,

    async split(context) {
      const connection = connect(context);
      if (context.fullRefresh || context.cursor === undefined) {
        return { parts: [{ since: '0' }], cursor: await firstCursor(connection, path) };
      }
      const from = parseCursor(context.cursor);
      const { cursor, changed } = await nextCursor(connection, path, from);
      return { parts: changed ? [{ since: from.seq }] : [], cursor };
    },

    async *read({ since }: { since: string }, context) {
      let position = 0;
      for await (const page of followFeed(connect(context), path, {
        since,
        limit,
        includeDocs: true,
      })) {
        const values = page.changes.filter(isData).map(({ id, rev, deleted, doc }) => ({
          id,
          rev,
          doc: (deleted || doc === null ? null : raw ? doc : parseJson(doc)) as Doc,
          position: position++,
        }));
        yield { values, origin: (at) => values[at]?.id ?? '' };
      }
    },
  };
}
