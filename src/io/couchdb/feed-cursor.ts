import { z } from 'zod';
import { HeadgateError } from '../../model/errors.js';
import type { Json } from '../../model/json.js';
import { followFeed, queryFeed } from './feed.js';
import { fetchRows } from './lookup.js';
import { ask, type Connection } from './request.js';

/** Changes per request while only their positions are wanted. */
const SCAN_PAGE = 5000;

const cursorFormat = z.object({
  version: z.literal(1),
  seq: z.string(),
  /** When the database was made. CouchDB tells since 3.3. */
  createdAt: z.string().nullable(),
  /** A revision that the database held. Even a deleted document keeps its revision. */
  witness: z.object({ id: z.string(), rev: z.string() }).nullable(),
});

export type FeedCursor = z.output<typeof cursorFormat>;

export function parseCursor(stored: Json): FeedCursor {
  const parsed = cursorFormat.safeParse(stored);
  if (parsed.success) return parsed.data;
  const message = `the stored CouchDB cursor is not in format 1, which this release reads. Run with \`fullRefresh\` to start over.`;
  throw new HeadgateError('unknown_version', message);
}

/** The end of the feed, for a run that reads it from the start. */
export async function firstCursor(connection: Connection, database: string): Promise<FeedCursor> {
  const { createdAt } = await describe(connection, database);
  const { seq } = await queryFeed(connection, database, { since: 'now', limit: '1' });
  const { changes } = await queryFeed(connection, database, { descending: 'true', limit: '1' });
  const [latest] = changes;
  return {
    version: 1,
    seq,
    createdAt,
    witness: latest ? { id: latest.id, rev: latest.rev } : null,
  };
}

/**
 * The end of the feed, and whether anything lies before it. It is found by following the feed and
 * not with `since=now`, which a cluster may answer from a replica that is ahead of the one to be read.
 */
export async function nextCursor(connection: Connection, database: string, from: FeedCursor) {
  const [{ createdAt, count }, witnessed] = await Promise.all([
    describe(connection, database),
    stillHolds(connection, database, from.witness),
  ]);
  const younger = from.createdAt !== null && createdAt !== null && createdAt !== from.createdAt;
  const shorter = count !== undefined && count < Number(from.seq);
  if (younger || shorter || !witnessed) {
    const message = `${connection.server.url}${database} is not the database that the last run read: it was recreated, restored or purged, so its feed cannot tell what is gone. Run with \`fullRefresh\` to start over.`;
    throw new HeadgateError('couchdb_database_replaced', message);
  }

  let cursor = { ...from, createdAt };
  let changed = false;
  const scan = { since: from.seq, limit: SCAN_PAGE, includeDocs: false };
  for await (const { changes, seq } of followFeed(connection, database, scan)) {
    const last = changes.at(-1);
    changed ||= last !== undefined;
    cursor = { ...cursor, seq, witness: last ? { id: last.id, rev: last.rev } : cursor.witness };
  }
  return { cursor, changed };
}

async function describe(connection: Connection, path: string) {
  const parse = (body: string) =>
    JSON.parse(body) as { update_seq: unknown; instance_start_time?: string };
  const { update_seq: seq, instance_start_time: time = '0' } = await ask(connection, {
    path,
    parse,
  });
  // Servers that count their changes give the time of their own start, which says nothing here.
  if (typeof seq === 'number') return { createdAt: null, count: seq };
  return { createdAt: time === '0' ? null : time };
}

async function stillHolds(
  connection: Connection,
  database: string,
  witness: FeedCursor['witness'],
) {
  if (witness === null) return true;
  const [row] = await fetchRows(connection, database, [witness.id]);
  const now = JSON.parse(row?.value ?? 'null') as { rev: string } | null;
  if (now === null) return false;
  // Old revisions are forgotten in time, so a document that has moved on proves nothing either way.
  if (now.rev === witness.rev || parseInt(now.rev) > parseInt(witness.rev)) return true;

  // Another branch of a conflict may have won since. Then the revision is still known.
  return ask(connection, {
    path: `${database}/_revs_diff`,
    body: JSON.stringify({ [witness.id]: [witness.rev] }),
    parse: (body) => Object.keys(JSON.parse(body) as object).length === 0,
  });
}
