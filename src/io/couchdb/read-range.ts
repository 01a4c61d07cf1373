import type { RawRow } from './page.js';
import { query, type Index, type KeyRange } from './query.js';
import { notAdvancing, type Connection } from './request.js';

/** Pages through one key range. Each request asks for one row more, where the next page starts. */
export function readRange(
  connection: Connection,
  index: Index,
  range: KeyRange,
  pageSize: number,
): AsyncGenerator<RawRow[]> {
  const read = index.groupLevel === undefined ? readRows : readGroups;
  return read(connection, index, range, pageSize);
}

/** The first row not yet given, and how many were given under its key, and its key and id. */
interface Bookmark {
  readonly key: string;
  readonly id: string;
  readonly underKey: number;
  readonly underPair: number;
}

async function* readRows(connection: Connection, index: Index, range: KeyRange, pageSize: number) {
  let mark: Bookmark | undefined;
  // Set once the server is seen to ignore `startkey_docid`, as PouchDB does.
  let countsRows = false;

  for (;;) {
    // A document can emit one key many times. The server starts at the first of those rows.
    const repeats = countsRows ? 0 : (mark?.underPair ?? 0);
    const limit = repeats + pageSize + 1;
    const skip = countsRows ? mark?.underKey : 0;
    const start = mark ?? range.start;
    const { rows } = await query(connection, index, { ...range, start }, { limit, skip });
    if (!countsRows && mark && startsBefore(rows[0], mark, index)) {
      countsRows = true;
      continue;
    }

    const next = rows.length >= limit ? rows.pop() : undefined;
    let given = 0;
    while (given < repeats && samePair(rows[given], mark)) given++;
    const fresh = given === 0 ? rows : rows.slice(given);
    if (next && samePair(next, mark) && !samePair(fresh[0], mark))
      throw notAdvancing(connection, index.path);
    mark = next && bookmark(next, fresh, mark);
    yield fresh;
    if (!mark) return;
  }
}

function bookmark(next: RawRow, given: readonly RawRow[], previous?: Bookmark): Bookmark {
  const underKey = given.length - 1 - given.findLastIndex((row) => row.key !== next.key);
  const underPair = given.length - 1 - given.findLastIndex((row) => !samePair(row, next));
  return {
    key: next.key,
    id: next.id,
    underKey: underKey + (previous?.key === next.key ? previous.underKey : 0),
    underPair: underPair + (previous && samePair(previous, next) ? previous.underPair : 0),
  };
}

type Pair = Pick<RawRow, 'key' | 'id'> | undefined;

function samePair(a: Pair, b: Pair): boolean {
  return a?.id === b?.id && a?.key === b?.key;
}

function startsBefore(first: Pair, mark: Bookmark, { descending }: Index): boolean {
  return first?.key === mark.key && (descending ? first.id > mark.id : first.id < mark.id);
}

async function* readGroups(
  connection: Connection,
  index: Index,
  range: KeyRange,
  pageSize: number,
) {
  // Going down, the group ["a"] starts at a row such as ["a", 9], above its own key, and to start
  // at ["a"] would miss that row. So start at the last group given, and drop what is left of it.
  const limit = pageSize + 1;
  let start = range.start;
  let lastGiven: string | undefined;

  for (;;) {
    const { rows } = await query(connection, index, { ...range, start }, { limit });
    const next = rows.length >= limit ? rows.at(-1) : undefined;
    if (next && next.key === start?.key) throw notAdvancing(connection, index.path);
    if (!index.descending) yield next ? rows.slice(0, -1) : rows;
    else yield rows[0]?.key === lastGiven ? rows.slice(1) : rows;
    if (!next) return;
    start = { key: next.key };
    lastGiven = next.key;
  }
}
