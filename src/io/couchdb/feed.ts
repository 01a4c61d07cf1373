import type { JsonScanner } from './json-scanner.js';
import { parseListing } from './page.js';
import { ask, notAdvancing, type Connection } from './request.js';

export interface RawChange {
  readonly id: string;
  readonly rev: string;
  readonly deleted: boolean;
  /** JSON text, if documents were asked for. */
  readonly doc: string | null;
}

export interface FeedPage {
  readonly changes: RawChange[];
  /** Where the next page starts. Opaque, except that it is an integer on a single node. */
  readonly seq: string;
}

/** One request to `_changes`. */
export function queryFeed(
  connection: Connection,
  database: string,
  query: Readonly<Record<string, string>>,
): Promise<FeedPage> {
  return ask(connection, { path: `${database}/_changes`, query, parse: parseFeedPage });
}

/** Follows the feed from `since` until a page is short, which shows that it has caught up. */
export async function* followFeed(
  connection: Connection,
  database: string,
  { since, limit, includeDocs }: { since: string; limit: number; includeDocs: boolean },
): AsyncGenerator<FeedPage> {
  const options = { limit: String(limit), ...(includeDocs && { include_docs: 'true' }) };
  for (let start = since; ;) {
    const page = await queryFeed(connection, database, { ...options, since: start });
    yield page;
    if (page.changes.length < limit) return;
    if (page.seq === start) throw notAdvancing(connection, `${database}/_changes`);
    start = page.seq;
  }
}

function parseFeedPage(body: string): FeedPage {
  const { items, fields } = parseListing(body, 'results', readChange);
  const seq = fields.get('last_seq');
  if (seq === undefined) throw new SyntaxError('it has no "last_seq"');
  return { changes: items, seq: seq.startsWith('"') ? (JSON.parse(seq) as string) : seq };
}

function readChange(json: JsonScanner): RawChange {
  let id: string | undefined;
  let rev: string | undefined;
  let deleted = false;
  let doc = 'null';
  for (let more = json.enter('{'); more; more = json.more('}')) {
    const name = json.name();
    if (name === 'id') id = json.string();
    else if (name === 'changes') rev = (JSON.parse(json.text()) as { rev: string }[])[0]?.rev;
    else if (name === 'deleted') deleted = json.text() === 'true';
    else if (name === 'doc') doc = json.text();
    else json.text();
  }
  if (id === undefined || rev === undefined)
    throw new SyntaxError('it has a row that is no change');
  return { id, rev, deleted, doc: doc === 'null' ? null : doc };
}
