import { HeadgateError, invalidPipeline } from './errors.js';

/**
 * Beam's CombineFn. Inputs arrive in any order and any grouping, so the result must not depend on
 * either. `add` and `merge` may change and return their first argument. Accumulators cross the
 * shuffle, so they are plain data.
 */
export interface Combiner<In, Accumulator, Out> {
  readonly create: () => Accumulator;
  readonly add: (accumulator: Accumulator, input: In) => Accumulator;
  readonly merge: (into: Accumulator, other: Accumulator) => Accumulator;
  readonly extract: (accumulator: Accumulator) => Out;
}

/** A combiner, or an associative and commutative function that leaves its arguments unchanged. */
export type Combining<In, Accumulator, Out> =
  Combiner<In, Accumulator, Out> | ((left: In, right: In) => In & Out);

export type Primitive = string | number | bigint | boolean | null | undefined;
type Ordered = string | number | bigint | Date;
type Compare<T> = (left: T, right: T) => number;

export function toCombiner<In, Accumulator, Out>(
  combining: Combining<In, Accumulator, Out>,
): Combiner<In, unknown, Out> {
  const combiner = typeof combining === 'function' ? reducing(combining) : combining;
  return combiner as Combiner<In, unknown, Out>;
}

function reducing<T>(reduce: (left: T, right: T) => T): Combiner<T, [] | [T], T> {
  const add = (box: [] | [T], input: T): [T] => {
    if (box.length === 0) return [input];
    box[0] = reduce(box[0], input);
    return box;
  };
  return {
    create: () => [],
    add,
    merge: (box, other) => (other.length === 0 ? box : add(box, other[0])),
    extract(box) {
      if (box.length === 1) return box[0];
      throw new HeadgateError(
        'empty_input',
        'the input is empty, and this combiner has no value for that. Pass { withoutDefault: true }.',
      );
    },
  };
}

function ascending<T>(by: (value: T) => Ordered): Compare<T> {
  return (left, right) => {
    const [a, b] = [by(left), by(right)];
    return a < b ? -1 : a > b ? 1 : 0;
  };
}

/** Keeps the first `n` in an order, sorting only once the accumulator has doubled. */
function first<T>(n: number, compare: Compare<T>): Combiner<T, T[], T[]> {
  if (!Number.isInteger(n) || n < 0) {
    throw invalidPipeline(`The number of elements to keep must be a whole number, not ${n}.`);
  }
  const trim = (kept: T[]) => kept.sort(compare).slice(0, n);
  return {
    create: () => [],
    add: (kept, input) => (kept.push(input) > 2 * n ? trim(kept) : kept),
    merge: (kept, other) => trim(kept.concat(other)),
    extract: trim,
  };
}

const itself = (value: unknown) => value as Ordered;

/** The `n` largest, largest first. */
function top<T extends Ordered>(n: number): Combiner<T, T[], T[]>;
function top<T>(n: number, by: (value: T) => Ordered): Combiner<T, T[], T[]>;
function top<T>(n: number, by: (value: T) => Ordered = itself): Combiner<T, T[], T[]> {
  const compare = ascending(by);
  return first(n, (left, right) => compare(right, left));
}

/** The `n` smallest, smallest first. */
function bottom<T extends Ordered>(n: number): Combiner<T, T[], T[]>;
function bottom<T>(n: number, by: (value: T) => Ordered): Combiner<T, T[], T[]>;
function bottom<T>(n: number, by: (value: T) => Ordered = itself): Combiner<T, T[], T[]> {
  return first(n, ascending(by));
}

/** The built-in combiners, for `combinePerKey`, `combineValues` and `combineGlobally`. */
export const combiners = {
  count: (): Combiner<unknown, number, number> => ({
    create: () => 0,
    add: (count) => count + 1,
    merge: (count, other) => count + other,
    extract: (count) => count,
  }),

  sum: (): Combiner<number, number, number> => ({
    create: () => 0,
    add: (sum, input) => sum + input,
    merge: (sum, other) => sum + other,
    extract: (sum) => sum,
  }),

  /** NaN for no input, as in Beam. */
  mean: (): Combiner<number, { sum: number; count: number }, number> => ({
    create: () => ({ sum: 0, count: 0 }),
    add(total, input) {
      total.sum += input;
      total.count += 1;
      return total;
    },
    merge: (total, other) => ({ sum: total.sum + other.sum, count: total.count + other.count }),
    extract: ({ sum, count }) => sum / count,
  }),

  min: <T extends Ordered>() => reducing<T>((least, input) => (input < least ? input : least)),

  max: <T extends Ordered>() => reducing<T>((most, input) => (input > most ? input : most)),

  top,

  bottom,

  /** `n` elements drawn uniformly without replacement: those with the lowest random tickets. */
  sample<T>(n: number): Combiner<T, [number, T][], T[]> {
    const lowest = first<[number, T]>(n, (left, right) => left[0] - right[0]);
    return {
      ...lowest,
      add: (kept, input) => lowest.add(kept, [Math.random(), input]),
      extract: (kept) => lowest.extract(kept).map(([, value]) => value),
    };
  },

  /** In no particular order. */
  toList: <T>(): Combiner<T, T[], T[]> => ({
    create: () => [],
    add(list, input) {
      list.push(input);
      return list;
    },
    merge(list, other) {
      for (const input of other) list.push(input);
      return list;
    },
    extract: (list) => list,
  }),

  /** Where a key repeats, one of its values is kept. */
  toMap: <K extends Primitive, V>(): Combiner<readonly [K, V], Map<K, V>, Map<K, V>> => ({
    create: () => new Map(),
    add: (map, [key, value]) => map.set(key, value),
    merge(map, other) {
      for (const [key, value] of other) map.set(key, value);
      return map;
    },
    extract: (map) => map,
  }),
};
