import { setMaxListeners } from 'node:events';
import { z } from 'zod';
import type { RunContext } from '../../model/context.js';
import type { Source } from '../../model/source.js';
import { stringifyJson, type CouchJson } from './couch-json.js';
import { interleave } from './interleave.js';
import { checked, checkedPageSize, isData } from './names.js';
import type { RawRow } from './page.js';
import type { Index, KeyRange } from './query.js';
import { readRange } from './read-range.js';
import { connect } from './request.js';
import { splitRange, type SizedRange } from './split-range.js';

export interface RangeOptions<Key> {
  readonly database: string;
  readonly startKey?: Key;
  readonly endKey?: Key;
  /** Whether rows at `endKey` are read. They are by default. */
  readonly inclusiveEnd?: boolean;
  /** Rows per request: 1000 by default. */
  readonly pageSize?: number;
  /** The most requests in flight, over all workers: 16 by default. */
  readonly concurrency?: number;
}

/** One worker's share. A worker reads one part at a time, so the part overlaps its own requests. */
interface Part {
  readonly ranges: KeyRange[];
  readonly concurrency: number;
}

/** A source over a view or `_all_docs`. `decode` makes an element of each row. */
export function indexSource<T>(
  index: Index,
  options: RangeOptions<CouchJson>,
  decode: (row: RawRow) => T,
): Source<T, Part> {
  const pageSize = checkedPageSize(options.pageSize);
  const concurrency = checked('concurrency', z.int().min(1).max(256), options.concurrency ?? 16);
  const at = (key: CouchJson | undefined) =>
    key === undefined ? undefined : { key: stringifyJson(key) };
  const { database, startKey, endKey, inclusiveEnd = true } = options;
  const whole = { start: at(startKey), end: at(endKey), inclusiveEnd };

  return {
    description: `CouchDB ${decodeURIComponent(index.path.slice(1))}`,
    resources: [{ kind: 'database', name: database }],

    async split(context) {
      const { connection, hangUp } = connectMany(context);
      try {
        const ranges = await splitRange(connection, index, whole, { pageSize, concurrency });
        return { parts: deal(ranges, context.parallelism, concurrency) };
      } finally {
        hangUp();
      }
    },

    async *read(part, context) {
      const { connection, hangUp } = connectMany(context);
      try {
        const readers = part.ranges.map((range) => readRange(connection, index, range, pageSize));
        for await (const page of interleave(readers, part.concurrency)) {
          const rows = index.kind === 'view' ? page : page.filter(isData);
          yield { values: rows.map(decode), origin: (at) => rows[at]?.id || (rows[at]?.key ?? '') };
        }
      } finally {
        hangUp();
      }
    },
  };
}

/** A connection for many requests at once, and a way to drop those that are still under way. */
function connectMany(context: RunContext) {
  const done = new AbortController();
  const signal = AbortSignal.any([context.signal, done.signal]);
  setMaxListeners(0, signal);
  return { connection: connect({ ...context, signal }), hangUp: () => done.abort() };
}

/** Gives the longest range left to the part that has the least so far. */
function deal(ranges: readonly SizedRange[], workers: number, concurrency: number): Part[] {
  const count = Math.min(workers, concurrency, ranges.length);
  const hands = Array.from({ length: count }, () => ({ rows: 0, ranges: [] as KeyRange[] }));
  for (const { range, rows } of ranges.toSorted((a, b) => b.rows - a.rows)) {
    const lightest = hands.reduce((least, hand) => (hand.rows < least.rows ? hand : least));
    lightest.rows += rows;
    lightest.ranges.push(range);
  }
  return hands.map(({ ranges }, seat) => ({
    ranges,
    concurrency: Math.floor((concurrency + seat) / count),
  }));
}
