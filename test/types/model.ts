// Compiled by compile.test.ts, never run. Each `@ts-expect-error` fails it if the misuse compiles.
import {
  coGroupByKey,
  combiners,
  definePipeline,
  tag,
  z,
  type Collection,
  type Root,
  type Sink,
} from 'headgate';
import { expectTypeOf } from 'vitest';

declare const root: Root;
declare const numberSink: Sink<number>;
declare function elementOf<T>(collection: Collection<T>): T;

const words = root.create('Words', ['a', 'b']);
const lengths = words.map('Pair', (word) => [word, word.length]);
const dates = words.map('Pair', (word) => [word, new Date(word)]);

// Element types are inferred from end to end, with no `as const`.
expectTypeOf(elementOf(lengths)).toEqualTypeOf<[string, number]>();
expectTypeOf(elementOf(words.flatMap('Pairs', (word) => [[word, 1]]))).toEqualTypeOf<
  [string, number]
>();
expectTypeOf(elementOf(lengths.groupByKey('G'))).toEqualTypeOf<[string, Iterable<number>]>();
expectTypeOf(elementOf(lengths.combinePerKey('C', (a, b) => a + b))).toEqualTypeOf<
  [string, number]
>();
expectTypeOf(elementOf(lengths.combinePerKey('C', combiners.top(3)))).toEqualTypeOf<
  [string, number[]]
>();
expectTypeOf(elementOf(dates.combinePerKey('C', combiners.max()))).toEqualTypeOf<[string, Date]>();
expectTypeOf(elementOf(words.combineGlobally('C', combiners.toList()))).toEqualTypeOf<string[]>();
expectTypeOf(
  elementOf(
    words.combineGlobally(
      'C',
      combiners.top(1, (word) => word.length),
    ),
  ),
).toEqualTypeOf<string[]>();
expectTypeOf(elementOf(lengths.combineGlobally('C', combiners.toMap()))).toEqualTypeOf<
  Map<string, number>
>();
expectTypeOf(elementOf(lengths.join('J', dates))).toEqualTypeOf<[string, [number, Date]]>();
expectTypeOf(elementOf(lengths.join('J', dates, 'left'))).toEqualTypeOf<
  [string, [number, Date | undefined]]
>();
expectTypeOf(elementOf(coGroupByKey('J', { lengths, dates }))[1]).toEqualTypeOf<{
  lengths: Iterable<number>;
  dates: Iterable<Date>;
}>();
const maybe = words.map('Maybe', (word) => (word ? word : null));
expectTypeOf(elementOf(maybe.filter('Known', (word) => word !== null))).toEqualTypeOf<string>();
const byWord = lengths.asMap('View');
const looked = words.map('Look', (word, { side }) => side(byWord).get(word), {
  sideInputs: [byWord],
});
expectTypeOf(elementOf(looked)).toEqualTypeOf<number | undefined>();

// @ts-expect-error only pairs can be grouped
words.groupByKey('G');
// @ts-expect-error only pairs can be combined per key
words.combinePerKey('C', combiners.count());
// @ts-expect-error dates cannot be summed
dates.combinePerKey('C', combiners.sum());
// @ts-expect-error strings cannot be averaged
words.combineGlobally('C', combiners.mean());
// @ts-expect-error objects have no order of their own
words.map('Box', (word) => ({ word })).combineGlobally('C', combiners.top(1));
// @ts-expect-error a combining function must give what it takes
lengths.combinePerKey('C', (a, b) => String(a + b));
const byLength = words.keyBy('Key', (word) => word.length);
// @ts-expect-error the keys are of different types
lengths.join('J', byLength);
// @ts-expect-error only pairs can be co-grouped
coGroupByKey('J', { lengths, words });
// @ts-expect-error a string would be split into characters
words.flatMap('Split', (word) => word);
// @ts-expect-error a filter must give a boolean
words.filter('Keep', (word) => word);
// @ts-expect-error a timestamp is a Date or a number
words.withTimestamps('Time', (word) => word);
// @ts-expect-error the sink takes numbers
words.write('Out', numberSink);
// @ts-expect-error the sink takes no null
words.map('Maybe', (word) => (word ? 1 : null)).write('Out', numberSink);
// @ts-expect-error there is no such partition
words.partition('Split', ['short', 'long'], () => 'medium');
// @ts-expect-error a Map would compare these keys by identity
words.map('Pair', (word) => [[word], 1]).asMap('View');

words.parDoTagged(
  'Sort',
  { lengths: tag<number>() },
  {
    process(word, { emitTo }) {
      emitTo('lengths', word.length);
      // @ts-expect-error this output takes numbers
      emitTo('lengths', word);
      // @ts-expect-error there is no such output
      emitTo('other', 1);
    },
  },
);

definePipeline({
  name: 'typed',
  description: '',
  params: z.object({ size: z.number().default(1) }),
  build(_root, params) {
    expectTypeOf(params).toEqualTypeOf<{ size: number }>();
  },
});
