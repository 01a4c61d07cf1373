import pLimit from 'p-limit';
import { HeadgateError } from '../../model/errors.js';
import { isList, parseJson, stringifyJson, type CouchJson } from './couch-json.js';
import { byCodePoint, byIcu, midpoint } from './midpoints.js';
import type { RawRow } from './page.js';
import { query, type Index, type KeyRange, type Position } from './query.js';
import type { Connection } from './request.js';

/** More ranges than readers, so that none is left to finish a long one alone. */
const RANGES_PER_READER = 2;
/** A cut costs two requests, so a range of fewer pages than this is not worth one. */
const PAGES_WORTH_A_CUT = 4;
/** Keys can be spread so that each cut takes off only a few rows. Past this depth, `skip` is used. */
const GUESSING_DEPTH = 16;
const MAX_DEPTH = 24;

export interface SizedRange {
  readonly range: KeyRange;
  /** An estimate, good for balancing and nothing else. */
  readonly rows: number;
}

interface Span extends SizedRange {
  readonly first: RawRow;
  readonly last: RawRow;
  readonly offset: number;
}

/**
 * Cuts a range into ranges of similar size that cover it exactly.
 *
 * `skip` makes the server walk every row it skips, whereas looking up a key is cheap. So this
 * guesses a key halfway along, and asks for the row on either side of it. A cut is kept only if
 * both are there, so a wrong idea of the server's collation costs a request, and never a row.
 */
export async function splitRange(
  connection: Connection,
  index: Index,
  whole: KeyRange,
  { pageSize, concurrency }: { pageSize: number; concurrency: number },
): Promise<SizedRange[]> {
  if (index.descending || index.groupLevel === 0 || concurrency === 1) {
    return [{ range: whole, rows: 0 }];
  }
  const limit = pLimit(concurrency);
  const probe = (range: KeyRange, descending: boolean, skip = 0) => {
    const emitted = { ...index, groupLevel: undefined, includeDocs: false, descending };
    return limit(() => query(connection, emitted, range, { limit: 1, skip }));
  };
  const ends = (above: KeyRange, start: Position | undefined, end: Position | undefined) =>
    Promise.all([probe(above, false), probe({ start, end, inclusiveEnd: true }, true)]);

  const [head, tail] = await ends(whole, whole.end, whole.start);
  const [first, last] = [head.rows[0], tail.rows[0]];
  if (!first || !last) return [{ range: whole, rows: 0 }];
  const offset = head.offset ?? 0;
  const rows = (head.total ?? 0) - offset - (tail.offset ?? 0);
  const target = Math.max(rows / (concurrency * RANGES_PER_READER), pageSize * PAGES_WORTH_A_CUT);
  return divide({ range: whole, first, last, offset, rows }, 0);

  async function divide(span: Span, depth: number): Promise<SizedRange[]> {
    const halves = span.rows > target && depth < MAX_DEPTH ? await halve(span, depth) : undefined;
    if (!halves) return [span];
    return (await Promise.all(halves.map((half) => divide(half, depth + 1)))).flat();
  }

  async function halve(span: Span, depth: number): Promise<Span[] | undefined> {
    const guesses = guessCuts(index, span);
    if (guesses.length === 0) return undefined;
    for (const guess of depth < GUESSING_DEPTH ? guesses : []) {
      const halves = await cutAt(span, guess);
      if (halves) return halves;
    }
    const [middle] = (await probe(span.range, false, Math.floor(span.rows / 2))).rows;
    return middle && cutAt(span, { key: stringifyJson(groupOf(index, middle)) });
  }

  async function cutAt(span: Span, cut: Position): Promise<Span[] | undefined> {
    const lower = { start: span.range.start, end: cut, inclusiveEnd: false };
    const upper = { ...span.range, start: cut };
    const justBelow = { key: cut.key, id: cut.id ?? '' };
    const [above, below] = await ends(upper, justBelow, lower.start).catch(ifReversed);
    const [first, last] = [above?.rows[0], below?.rows[0]];
    if (!first || !last || (first.key === span.first.key && first.id === span.first.id)) return;

    // PouchDB gives no true offset, and then the halves are taken to be equal.
    const counted = (above?.offset ?? 0) - span.offset;
    const rows = counted > 0 && counted < span.rows ? counted : span.rows / 2;
    return [
      { range: lower, first: span.first, last, offset: span.offset, rows },
      { range: upper, first, last: span.last, offset: span.offset + rows, rows: span.rows - rows },
    ];
  }
}

function guessCuts(index: Index, { first, last }: Span): Position[] {
  const [low, high] = [groupOf(index, first), groupOf(index, last)];
  const collations = index.kind === 'view' ? [byIcu, byCodePoint] : [byCodePoint];
  const keys = collations.map((collation) => midpoint(low, high, collation));
  const texts = new Set(keys.filter((key) => key !== undefined).map(stringifyJson));
  if (texts.size > 0 || index.groupLevel !== undefined) return [...texts].map((key) => ({ key }));
  // Every row has the same key, as after `emit(null, …)`.
  const id = midpoint(first.id, last.id, byCodePoint);
  return typeof id === 'string' ? [{ key: first.key, id }] : [];
}

/** A cut no longer than a group's key cannot fall inside a group. */
function groupOf({ groupLevel }: Index, row: RawRow): CouchJson {
  const key = parseJson(row.key);
  return isList(key) ? key.slice(0, groupLevel) : key;
}

/** CouchDB refuses a range whose bounds are the wrong way round, as a bad guess makes them. */
function ifReversed(error: unknown): undefined[] {
  if (error instanceof HeadgateError && error.code === 'couchdb_bad_query') return [];
  throw error;
}
