import type { Collection } from './collection.js';
import type { DoFn, ElementFn, StepOptions, Tag, TaggedDoFn, View } from './do-fn.js';
import { invalidPipeline } from './errors.js';
import type { GraphBuilder } from './graph-builder.js';
import { MAIN, type Edge, type Operation, type StepOf } from './graph.js';
import type { Sink } from './sink.js';
import type { Windowing } from './windows.js';

export type Pair<K, V> = readonly [key: K, value: V];

/** Any type at all. Naming a tuple in it makes `[a, b]` infer as a pair, without `as const`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `unknown` would swallow the tuple
export type Element = [unknown, unknown] | {} | null | undefined;

/** A string is iterable too, but returning one from `flatMap` is nearly always a slip. */
type Many<T> = Iterable<T> & object;

const DEFAULT_CONCURRENCY = 16;

/** The transforms that the engine runs itself. `Collection` composes the rest from them. */
export abstract class Primitives<out T> {
  /** @internal */
  constructor(
    /** @internal */
    readonly builder: GraphBuilder,
    /** @internal */
    readonly edge: Edge,
    /** @internal */
    readonly windowing: Windowing,
  ) {}

  /** @internal */
  protected abstract at<U>(edge: Edge, windowing: Windowing): Collection<U>;

  /** One output for each element. */
  map<U extends Element>(name: string, fn: ElementFn<T, U>, options?: StepOptions): Collection<U> {
    return this.append(name, { kind: 'map', fn: erased(fn) }, options);
  }

  /** Any number of outputs for each element. A generator's are never all held at once. */
  flatMap<U extends Element>(
    name: string,
    fn: ElementFn<T, Many<U>>,
    options?: StepOptions,
  ): Collection<U> {
    return this.append(name, { kind: 'flatMap', fn: erased(fn) }, options);
  }

  /** Keeps the elements that pass. A type guard narrows the result. */
  filter<U extends T>(name: string, fn: (element: T) => element is U): Collection<U>;
  filter(name: string, fn: ElementFn<T, boolean>, options?: StepOptions): Collection<T>;
  filter(name: string, fn: ElementFn<T, boolean>, options?: StepOptions): Collection<T> {
    return this.append(name, { kind: 'filter', fn: erased(fn) }, options);
  }

  /** A map that awaits, with at most `concurrency` calls (16) under way in each worker. */
  mapAsync<U extends Element>(
    name: string,
    fn: ElementFn<T, Promise<U>>,
    options: StepOptions & { concurrency?: number } = {},
  ): Collection<U> {
    const concurrency = positiveInteger(
      name,
      'concurrency',
      options.concurrency ?? DEFAULT_CONCURRENCY,
    );
    return this.append(name, { kind: 'mapAsync', fn: erased(fn), concurrency }, options);
  }

  /** Runs a DoFn: the general step, with hooks around workers and bundles. */
  parDo<U>(name: string, fn: DoFn<T, U>): Collection<U> {
    return this.append(name, { kind: 'parDo', fn: fn as StepOf<'parDo'>['fn'], tags: [MAIN] }, fn);
  }

  /** A DoFn with several outputs, declared as `{ valid: tag<Order>(), late: tag<string>() }`. */
  parDoTagged<Outputs>(
    name: string,
    outputs: { readonly [K in keyof Outputs]: Tag<Outputs[K]> },
    fn: TaggedDoFn<T, NoInfer<Outputs>>,
  ): { [K in keyof Outputs]: Collection<Outputs[K]> } {
    const tags = Object.keys(outputs);
    const operation = { kind: 'parDo', fn: fn as StepOf<'parDo'>['fn'], tags } as const;
    const { step } = this.append(name, operation, fn).edge;
    const collections = tags.map((tag) => [tag, this.at({ step, tag }, this.windowing)]);
    return Object.fromEntries(collections) as { [K in keyof Outputs]: Collection<Outputs[K]> };
  }

  /** Gives each element its event time: a `Date`, or milliseconds since the epoch. */
  withTimestamps(name: string, fn: ElementFn<T, Date | number>): Collection<T> {
    return this.append(name, { kind: 'timestamp', fn: erased(fn) });
  }

  /** Puts elements into windows by their timestamps. Later groupings work per window. */
  window(name: string, into: Windowing): Collection<T> {
    return this.at(this.append(name, { kind: 'window', into }).edge, into);
  }

  /** The elements of this collection and the others, which must be windowed alike. */
  flatten<U = T>(name: string, ...others: readonly Collection<U>[]): Collection<T | U> {
    const { builder, windowing } = this;
    for (const other of others) {
      if (other.builder !== builder) throw invalidPipeline('an input is from another build.', name);
      if (other.windowing.id !== windowing.id) {
        const both = `${windowing.id}, and ${other.windowing.id}`;
        throw invalidPipeline(`its inputs are windowed differently (${both}).`, name);
      }
    }
    const inputs = [this.edge, ...others.map((other) => other.edge)];
    const step = builder.add({ kind: 'flatten', name, inputs, sideInputs: [], windowing });
    return this.at({ step, tag: MAIN }, windowing);
  }

  /**
   * Each key with all its values, in no particular order. Keys compare by value. The values can
   * be iterated many times, and stream from disk when they do not fit in memory.
   */
  groupByKey<K, V>(this: Primitives<Pair<K, V>>, name: string): Collection<[K, Iterable<V>]> {
    return this.appendGrouping(name, { kind: 'group' });
  }

  /** Spreads the elements evenly over the workers. Use it after a step that fans out. */
  reshuffle(name: string): Collection<T> {
    return this.append(name, { kind: 'reshuffle' });
  }

  /** Stages the elements. They are published once the whole run has succeeded. */
  write(name: string, sink: Sink<T>): void {
    const shards =
      sink.shards === undefined ? undefined : positiveInteger(name, 'shards', sink.shards);
    const rows = shards ? this.append(`${name}/Shard`, { kind: 'reshuffle', shards }) : this;
    rows.append(name, { kind: 'write', sink: sink as Sink<unknown> });
  }

  /** A side input that `from` shapes out of all the elements, which must fit in memory. */
  asView<V>(name: string, from: (elements: readonly T[]) => V): View<V> {
    if (!this.windowing.sideWindow) {
      throw invalidPipeline('session windows cannot be a side input. Window it again first.', name);
    }
    const { step } = this.append(name, { kind: 'view' }).edge;
    return { step, from: from as View<V>['from'] };
  }

  /** @internal */
  append<U>(name: string, operation: Operation, options?: StepOptions): Collection<U> {
    const { builder, edge, windowing } = this;
    const sideInputs = (options?.sideInputs ?? []).map((view) => view.step);
    const step = builder.add({ ...operation, name, inputs: [edge], sideInputs, windowing });
    return this.at({ step, tag: MAIN }, windowing);
  }

  /**
   * As in Beam, sessions merge once: a second grouping keeps the windows that the first one made.
   * @internal
   */
  appendGrouping<U>(name: string, operation: Operation): Collection<U> {
    const { windowing } = this;
    const { edge } = this.append(name, operation);
    const merged = { ...windowing, id: `merged ${windowing.id}`, merging: false };
    return this.at(edge, windowing.merging ? merged : windowing);
  }
}

function erased<T, U>(fn: ElementFn<T, U>): ElementFn<unknown, U> {
  return fn as ElementFn<unknown, U>;
}

export function positiveInteger(step: string, what: string, value: number): number {
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw invalidPipeline(`${what} must be a whole number above zero, not ${value}.`, step);
}
