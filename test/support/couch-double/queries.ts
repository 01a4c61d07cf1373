import { rawOrder, toJson, viewOrder } from './collation.js';
import type { Database, Row } from './database.js';

export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly error: string,
    reason: string,
  ) {
    super(reason);
  }
}

export type Options = Record<string, string | undefined>;

const ABOVE_ALL_IDS = '\uffff';

/** One row a line, as CouchDB writes them. */
export function listing(head: string, items: unknown[], tail = '') {
  return `{${head}:[\r\n${items.map(toJson).join(',\r\n')}\r\n]${tail}}\n`;
}

export function queryIndex(database: Database, name: string, options: Options) {
  const view = database.views[name];
  const all = database.index(name);
  const [from, to] = bounds(all, view ? viewOrder : (rawOrder as typeof viewOrder), options);
  const descending = options.descending === 'true';
  const skip = Number(options.skip ?? 0);
  const limit = Number(options.limit ?? Infinity);

  if (view?.counts && options.reduce !== 'false') {
    if (options.include_docs) throw badQuery('`include_docs` is invalid for reduce');
    const groups = countGroups(all.slice(from, to), options);
    return listing('"rows"', (descending ? groups.reverse() : groups).slice(skip, skip + limit));
  }
  if (options.reduce === 'true') throw badQuery('Reduce is invalid for map-only views.');
  if (options.group ?? options.group_level)
    throw badQuery('Invalid use of grouping on a map view.');

  const rows = [];
  for (let at = skip; at < Math.min(to - from, skip + limit); at++) {
    const row = all[descending ? to - 1 - at : from + at]!;
    rows.push(options.include_docs ? { ...row, doc: database.live(row.id) } : row);
  }
  const offset = (descending ? all.length - to : from) + skip;
  return listing(`"total_rows":${all.length},"offset":${offset},"rows"`, rows);
}

export function queryKeys(database: Database, keys: string[]) {
  const rows = keys.map((key) => {
    const entry = database.entries.get(key);
    if (!entry) return { key, error: 'not_found' };
    const value = { rev: entry.rev, deleted: entry.doc._deleted };
    return { id: key, key, value, doc: database.live(key) };
  });
  return listing('"offset":null,"rows"', rows);
}

const badQuery = (reason: string) => new Refusal(400, 'query_parse_error', reason);

/** The slice of the ascending index that the options select. */
function bounds(rows: Row[], order: typeof viewOrder, options: Options): [number, number] {
  const down = options.descending === 'true';
  const inclusive = options.inclusive_end !== 'false';
  const [start, end] = [options.startkey, options.endkey].map((key) => key && JSON.parse(key));
  if (start !== undefined && end !== undefined && order(start, end) * (down ? -1 : 1) > 0) {
    throw badQuery('No rows can match your key range, reverse your start_key and end_key');
  }

  // How many rows lie before a key and id or, with `through`, at them too.
  const seek = (key: unknown, id: string | undefined, through: boolean) => {
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const row = rows[middle]!;
      const sign = order(row.key, key) || rawOrder(row.id, id ?? (through ? ABOVE_ALL_IDS : ''));
      if (sign < 0 || (through && sign === 0)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  const first = start === undefined ? undefined : seek(start, options.startkey_docid, down);
  const last = end === undefined ? undefined : seek(end, options.endkey_docid, down !== inclusive);
  return down ? [last ?? 0, first ?? rows.length] : [first ?? 0, last ?? rows.length];
}

function countGroups(rows: Row[], options: Options) {
  const level = options.group === 'true' ? Infinity : Number(options.group_level ?? 0);
  const groups: { key: unknown; value: number }[] = [];
  for (const row of rows) {
    const key = level === 0 ? null : Array.isArray(row.key) ? row.key.slice(0, level) : row.key;
    const last = groups.at(-1);
    if (last && viewOrder(last.key, key) === 0) last.value++;
    else groups.push({ key, value: 1 });
  }
  return groups;
}
