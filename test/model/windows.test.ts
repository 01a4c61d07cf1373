import { combiners, windows } from 'headgate';
import { runTransform } from 'headgate/testing';
import { expect, test } from 'vitest';
import { inAnyOrder, outputOf } from '../support/elements.js';

const atSeconds = (input) => input.withTimestamps('Time', (seconds) => seconds * 1000);
const described = (input) =>
  input.map(
    'Describe',
    (value, { window }) => `${window.start / 1000}..${window.end / 1000} ${value}`,
  );
const countsIn = (windowing, seconds: number[]) =>
  outputOf(seconds, (input) =>
    described(atSeconds(input).window('Window', windowing).count('Count')),
  );

test('fixed windows hold their start and not their end, also before the epoch', async () => {
  expect(await countsIn(windows.fixed({ sizeSeconds: 10 }), [-1, 0, 9.999, 10])).toEqual(
    inAnyOrder(['-10..0 1', '0..10 2', '10..20 1']),
  );
  expect(await countsIn(windows.fixed({ sizeSeconds: 10, offsetSeconds: 3 }), [2, 3])).toEqual(
    inAnyOrder(['-7..3 1', '3..13 1']),
  );
});

test('sliding windows overlap, or leave gaps', async () => {
  expect(await countsIn(windows.sliding({ sizeSeconds: 10, periodSeconds: 5 }), [1, 5])).toEqual(
    inAnyOrder(['-5..5 1', '0..10 2', '5..15 1']),
  );
  expect(await countsIn(windows.sliding({ sizeSeconds: 1, periodSeconds: 5 }), [0, 3])).toEqual([
    '0..1 1',
  ]);
});

test('sessions merge per key, and not when they only touch', async () => {
  const clicks: [string, number][] = [
    ['a', 0],
    ['b', 5],
    ['a', 18],
    ['a', 9],
    ['a', 28],
  ];
  const inSessions = (input) =>
    input
      .withTimestamps('Time', ([, at]) => at * 1000)
      .window('Sessions', windows.sessions({ gapSeconds: 10 }));
  const expected = inAnyOrder(['0..28 a,3', '28..38 a,1', '5..15 b,1']);
  expect(
    await outputOf(clicks, (input) => described(inSessions(input).countPerKey('Count'))),
  ).toEqual(expected);
  const grouped = await outputOf(clicks, (input) =>
    described(inSessions(input).groupByKey('Group').combineValues('Count', combiners.count())),
  );
  expect(grouped).toEqual(expected);
});

test('a group has the last instant of its window, so it can be windowed again', async () => {
  const output = await outputOf([1, 2, 61, 3601], (input) =>
    described(
      atSeconds(input)
        .window('Minutes', windows.fixed({ sizeSeconds: 60 }))
        .count('Per minute')
        .reshuffle('Keep times')
        .window('Hours', windows.fixed({ sizeSeconds: 3600 }))
        .combineGlobally('Busiest', combiners.max()),
    ),
  );
  expect(output).toEqual(['0..3600 2', '3600..7200 1']);
});

test('a windowed side input shows each element its own window', async () => {
  const output = await outputOf([1, 2, 11], (input) => {
    const windowed = atSeconds(input).window('Window', windows.fixed({ sizeSeconds: 10 }));
    const peers = windowed.count('Count').asSingleton('Peers');
    return windowed.map('Pair', (n, { side }) => [n, side(peers)], { sideInputs: [peers] });
  });
  expect(output).toEqual(
    inAnyOrder([
      [1, 2],
      [2, 2],
      [11, 1],
    ]),
  );
});

test('batches never mix windows', async () => {
  const output = await outputOf([1, 11, 2, 12, 3, 13, 4, 14, 5], (input) =>
    atSeconds(input)
      .window('Window', windows.fixed({ sizeSeconds: 10 }))
      .batches('Batch', 5)
      .flatMap('Offsets', (batch, { window }) => batch.map((n) => n - window.start / 1000)),
  );
  expect(output).toEqual([1, 1, 2, 2, 3, 3, 4, 4, 5]);
});

test('an invalid date is a reject', async () => {
  const { output, rejects } = await runTransform(['2024-01-01', 'soon'], (input) =>
    input
      .withTimestamps('Time', (text) => new Date(text))
      .map('Read', (_, { timestamp }) => timestamp),
  );
  expect(output).toEqual([Date.UTC(2024, 0, 1)]);
  expect(rejects).toMatchObject([{ row: 'soon', reason: 'Invalid Date is not a timestamp' }]);
});

test('misuse is named', async () => {
  const tens = windows.fixed({ sizeSeconds: 10 });
  await expect(outputOf([1], (input) => input.window('Window', tens))).rejects.toThrow(
    'Step "Window" failed: an element has no timestamp',
  );
  await expect(
    outputOf([1], (input) => input.flatten('Mix', input.window('Window', tens))),
  ).rejects.toThrow('Step "Mix": its inputs are windowed differently');
  expect(() => windows.fixed({ sizeSeconds: 0 })).toThrow('sizeSeconds must be at least 0.001');
  expect(() => windows.sliding({ sizeSeconds: 1e9, periodSeconds: 1 })).toThrow(
    'at most 100000 times',
  );
});
