import type { Collection } from '../collection.js';
import { invalidPipeline } from '../errors.js';
import type { Pair } from '../primitives.js';
import { StreamedValues } from '../streamed-values.js';

type Keyed = Collection<Pair<unknown, unknown>>;
type PairOf<C> = C extends Collection<infer P extends Pair<unknown, unknown>> ? P : never;

export type CoGrouped<Inputs> = [
  key: PairOf<Inputs[keyof Inputs]>[0],
  values: { [Name in keyof Inputs]: Iterable<PairOf<Inputs[Name]>[1]> },
];

/** Each key that is in any input, with its values from every input under that input's name. */
export function coGroupByKey<Inputs extends Record<string, Keyed>>(
  name: string,
  inputs: Inputs,
): Collection<CoGrouped<Inputs>> {
  const names = Object.keys(inputs);
  const [anchor] = Object.values(inputs);
  if (!anchor) throw invalidPipeline('it needs at least one input.', name);

  return anchor.apply(name, () => {
    const [first, ...rest] = Object.entries(inputs).map(([side, input], index) =>
      input.map(`Tag ${side}`, ([key, value]) => [key, [index, value] as Pair<number, unknown>]),
    );
    return (first as NonNullable<typeof first>)
      .flatten('Flatten', ...rest)
      .groupByKey('Group')
      .map('Collect', ([key, tagged]) => {
        const values: Record<string, Iterable<unknown>> = {};
        names.forEach((side, index) => (values[side] = valuesFrom(index, tagged)));
        return [key, values] as CoGrouped<Inputs>;
      });
  });
}

/** A group that streams from disk stays lazy, since it may not fit in memory. */
function valuesFrom(input: number, tagged: Iterable<Pair<number, unknown>>): Iterable<unknown> {
  if (!Array.isArray(tagged)) {
    return new StreamedValues(function* () {
      for (const [from, value] of tagged) if (from === input) yield value;
    });
  }
  const values: unknown[] = [];
  for (const [from, value] of tagged as Pair<number, unknown>[]) {
    if (from === input) values.push(value);
  }
  return values;
}

/** The pair of values that each kind of join gives for a key. */
export interface Joined<Left, Right> {
  inner: [Left, Right];
  left: [Left, Right | undefined];
  right: [Left | undefined, Right];
  full: [Left | undefined, Right | undefined];
}

export type JoinKind = keyof Joined<unknown, unknown>;

export function join<K, Left, Right, Kind extends JoinKind>(
  left: Collection<Pair<K, Left>>,
  right: Collection<Pair<K, Right>>,
  kind: Kind | undefined,
): Collection<[K, Joined<Left, Right>[Kind]]> {
  const keepLeft = kind === 'left' || kind === 'full';
  const keepRight = kind === 'right' || kind === 'full';
  const sides: Record<'left' | 'right', Keyed> = { left, right };
  return coGroupByKey('Match', sides).flatMap('Pair up', function* ([key, values]) {
    const lefts = keepRight && isEmpty(values.left) ? [undefined] : values.left;
    let rights = values.right;
    if (isEmpty(rights)) rights = keepLeft ? [undefined] : [];
    // Reading a streamed side again for every left value is only worth it if it is truly large.
    else if (!Array.isArray(rights)) rights = heldIfFew(rights);
    for (const one of lefts) {
      for (const other of rights) yield [key, [one, other]] as [K, Joined<Left, Right>[Kind]];
    }
  });
}

function isEmpty(values: Iterable<unknown>): boolean {
  const iterator = values[Symbol.iterator]();
  const { done = false } = iterator.next();
  iterator.return?.();
  return done;
}

const FEW = 10_000;

function heldIfFew(values: Iterable<unknown>): Iterable<unknown> {
  const held: unknown[] = [];
  for (const value of values) if (held.push(value) > FEW) return values;
  return held;
}
