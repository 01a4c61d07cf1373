import { coGroupByKey, combiners, reject, tag } from 'headgate';
import { runTransform } from 'headgate/testing';
import { describe, expect, test } from 'vitest';
import { inAnyOrder, outputOf } from '../support/elements.js';

const range = (length: number) => Array.from({ length }, (_, i) => i);

describe('element-wise steps', () => {
  test('map, flatMap and filter fuse into a chain', async () => {
    const output = await outputOf(['a b', '', 'c'], (lines) =>
      lines
        .flatMap('Split', (line) => line.split(' '))
        .filter('Drop empty', (word) => word !== '')
        .map('Shout', (word) => word.toUpperCase()),
    );
    expect(output).toEqual(['A', 'B', 'C']);
  });

  test("a generator's outputs move on before it ends", async () => {
    let produced = 0;
    let producedAtFirstOutput: number | undefined;
    const output = await outputOf([50_000], (sizes) =>
      sizes
        .flatMap('Count up', function* (size) {
          while (produced < size) yield produced++;
        })
        .map('Look', (n) => ((producedAtFirstOutput ??= produced), n))
        .count('Count'),
    );
    expect(output).toEqual([50_000]);
    expect(producedAtFirstOutput).toBeLessThan(5000);
  });

  test('mapAsync keeps to its concurrency', async () => {
    let [underWay, most] = [0, 0];
    const output = await outputOf(range(60), (numbers) =>
      numbers.mapAsync(
        'Double',
        async (n) => {
          most = Math.max(most, ++underWay);
          await new Promise(setImmediate);
          underWay -= 1;
          return n === 7 ? reject('unlucky') : n * 2;
        },
        { concurrency: 4 },
      ),
    );
    expect(output).toEqual(inAnyOrder(range(60).flatMap((n) => (n === 7 ? [] : [n * 2]))));
    expect(most).toBe(4);
  });

  test('an async function in map is refused by name', async () => {
    await expect(outputOf([1], (input) => input.map('Fetch', async (n) => n))).rejects.toThrow(
      /Step "Fetch" failed: its function is async\. Use mapAsync/,
    );
  });

  test('an error names the step and the element', async () => {
    const failing = outputOf(['1', '{'], (input) =>
      input.flatMap('Twice', (text) => [text, text]).map('Parse', (text) => JSON.parse(text)),
    );
    await expect(failing).rejects.toMatchObject({
      code: 'step_failed',
      step: 'Parse',
      message: expect.stringMatching(/^Step "Parse" failed: .*JSON.* \(at element 2\)$/),
    });
  });

  test('a reject keeps its source through filters and fan-out', async () => {
    const { output, rejects } = await runTransform(range(9000), (numbers) =>
      numbers
        .filter('Even', (n) => n % 2 === 0)
        .flatMap('Thrice', (n) => [{ n }, { n: -1 }, { n: -1 }])
        .map('Check', (row) => (row.n === 8000 ? reject('too round') : row)),
    );
    expect(output).toHaveLength(13_499);
    expect(rejects).toEqual([
      { step: 'Check', source: 'element 8001', reason: 'too round', row: '{"n":8000}' },
    ]);
  });
});

describe('DoFns', () => {
  test('hooks run in order: setup once, bundle hooks around each bundle', async () => {
    const calls: string[] = [];
    const { output, counters, logs } = await runTransform([1, 2], (input) =>
      input.parDo<string>('Hooks', {
        setup: async () => void calls.push('setup'),
        startBundle: () => void calls.push('start'),
        async process(n, { emit, count, log }) {
          await Promise.resolve();
          count('seen', n);
          log.info(`saw ${n}`);
          emit(`element ${n}`);
        },
        finishBundle({ emit }) {
          calls.push('finish');
          emit('end of bundle');
        },
        teardown: () => void calls.push('teardown'),
      }),
    );
    expect(calls).toEqual(['setup', 'start', 'finish', 'start', 'finish', 'teardown']);
    expect(inAnyOrder(output)).toEqual([
      'element 1',
      'element 2',
      'end of bundle',
      'end of bundle',
    ]);
    expect(counters).toEqual({ seen: 3 });
    expect(logs).toContainEqual({ level: 'info', message: 'saw 2', step: 'Hooks' });
  });

  test('tagged outputs go their own ways', async () => {
    const output = await outputOf(['1', 'x', '2'], (input) => {
      const { numbers, other } = input.parDoTagged(
        'Sort',
        { numbers: tag<number>(), other: tag<string>() },
        {
          process: (text, { emitTo }) =>
            /\d/.test(text) ? emitTo('numbers', Number(text)) : emitTo('other', text),
        },
      );
      return numbers.combineGlobally('Sum', combiners.sum()).flatten('Both', other);
    });
    expect(output).toEqual(inAnyOrder([3, 'x']));
  });

  test('partition refuses a name that was not declared', async () => {
    const run = (choose) =>
      outputOf(range(5), (input) => input.partition('Split', ['even', 'odd'], choose).odd);
    expect(await run((n) => (n % 2 ? 'odd' : 'even'))).toEqual([1, 3]);
    await expect(run(() => 'prime')).rejects.toThrow('it has no output "prime", only: even, odd');
  });

  test('batches hold every element once', async () => {
    const batches = await outputOf(range(100), (input) => input.batches('Batch', 8));
    expect(inAnyOrder(batches.flat())).toEqual(inAnyOrder(range(100)));
    expect(Math.max(...batches.map((batch) => batch.length))).toBe(8);
  });
});

describe('side inputs', () => {
  test('a step can use a view of its own input', async () => {
    const output = await outputOf([1, 2, 6], (numbers) => {
      const mean = numbers.combineGlobally('Mean', combiners.mean()).asSingleton('The mean');
      return numbers.map('Centre', (n, { side }) => n - side(mean), { sideInputs: [mean] });
    });
    expect(output).toEqual([-1, -2, 3]);
  });

  test('two branches can each use a view of the other', async () => {
    const output = await outputOf([1, 2], (left, root) => {
      const right = root.create('Right', [10, 20, 30]);
      const [lefts, rights] = [left.asList('Lefts'), right.asList('Rights')];
      const times =
        (view) =>
        (n, { side }) =>
          n * side(view).length;
      return left
        .map('By right', times(rights), { sideInputs: [rights] })
        .flatten('Both', right.map('By left', times(lefts), { sideInputs: [lefts] }));
    });
    expect(output).toEqual(inAnyOrder([3, 6, 20, 40, 60]));
  });

  test('asMap looks values up, and refuses a repeated key', async () => {
    const lookUp = (pairs: [string, number][]) =>
      outputOf(['b'], (input, root) => {
        const prices = root.create('Pairs', pairs).asMap('Prices');
        return input.map('Look up', (key, { side }) => side(prices).get(key), {
          sideInputs: [prices],
        });
      });
    expect(
      await lookUp([
        ['a', 1],
        ['b', 2],
      ]),
    ).toEqual([2]);
    await expect(
      lookUp([
        ['a', 1],
        ['a', 2],
      ]),
    ).rejects.toThrow('"Prices" has the key a more than once');
  });

  test('asSingleton needs exactly one element, or a default', async () => {
    const only = (values: number[], options?) =>
      outputOf([0], (input, root) => {
        const view = root.create('Values', values).asSingleton('Only', options);
        return input.map('Use', (_, { side }) => side(view), { sideInputs: [view] });
      });
    expect(await only([], { default: 5 })).toEqual([5]);
    await expect(only([])).rejects.toThrow('has 0 elements');
    await expect(only([1, 2])).rejects.toThrow('has 2 elements');
  });

  test('a view that was not declared is an error', async () => {
    const undeclared = outputOf([1], (input) => {
      const all = input.asList('All');
      return input.map('Use', (_, { side }) => side(all).length);
    });
    await expect(undeclared).rejects.toThrow('"All", which must be listed in its sideInputs');
  });
});

describe('grouping and joining', () => {
  const orders: [string, number][] = [
    ['ann', 1],
    ['ann', 2],
    ['bob', 3],
  ];
  const towns: [string, string][] = [
    ['ann', 'Oslo'],
    ['cy', 'Rome'],
  ];

  test('keyBy, groupByKey, combineValues, keys and values', async () => {
    const sums = (input) =>
      input
        .keyBy('Parity', (n) => n % 2)
        .groupByKey('Group')
        .combineValues('Sum', (a, b) => a + b);
    expect(await outputOf(range(6), sums)).toEqual([
      [0, 6],
      [1, 9],
    ]);
    expect(await outputOf(range(6), (input) => sums(input).keys('Keys'))).toEqual([0, 1]);
    expect(await outputOf(range(6), (input) => sums(input).values('Values'))).toEqual([6, 9]);
  });

  test('coGroupByKey gives each key of any input', async () => {
    const output = await outputOf(orders, (orders, root) =>
      coGroupByKey('Match', { orders, towns: root.create('Towns', towns) }).map(
        'List',
        ([name, found]) => [name, [...found.orders].sort(), [...found.towns]],
      ),
    );
    expect(output).toEqual([
      ['ann', [1, 2], ['Oslo']],
      ['bob', [3], []],
      ['cy', [], ['Rome']],
    ]);
  });

  const matched = [
    ['ann', [1, 'Oslo']],
    ['ann', [2, 'Oslo']],
  ];
  const [onlyLeft, onlyRight] = [
    ['bob', [3, undefined]],
    ['cy', [undefined, 'Rome']],
  ];
  test.each([
    ['inner', matched],
    ['left', [...matched, onlyLeft]],
    ['right', [...matched, onlyRight]],
    ['full', [...matched, onlyLeft, onlyRight]],
  ] as const)('%s join', async (kind, expected) => {
    const output = await outputOf(orders, (left, root) =>
      left.join('Join', root.create('Towns', towns), kind),
    );
    expect(output).toEqual(expected);
  });

  test('a collection can be flattened with itself', async () => {
    expect(
      await outputOf([1], (input) => input.flatten('Twice', input).reshuffle('Spread')),
    ).toEqual([1, 1]);
  });
});

describe('combiners', () => {
  const numbers = [4, 9, 1, 7, 4];
  test.each([
    ['sum', combiners.sum(), 25],
    ['count', combiners.count(), 5],
    ['mean', combiners.mean(), 5],
    ['min', combiners.min(), 1],
    ['max', combiners.max(), 9],
    ['top', combiners.top(2), [9, 7]],
    ['bottom', combiners.bottom(3), [1, 4, 4]],
    ['top by', combiners.top(1, (n: number) => -Math.abs(n - 8.1)), [9]],
    ['a function', (a, b) => a * b, 1008],
  ])('%s, globally and per key', async (_name, combiner: never, expected) => {
    expect(await outputOf(numbers, (input) => input.combineGlobally('All', combiner))).toEqual([
      expected,
    ]);
    const perKey = await outputOf(numbers, (input) =>
      input
        .flatMap('Two keys', (n) => [['a', n] as const, ['b', n] as const])
        .combinePerKey('Each', combiner),
    );
    expect(perKey).toEqual([
      ['a', expected],
      ['b', expected],
    ]);
  });

  test('toList and toMap keep everything', async () => {
    const [list] = await outputOf(numbers, (input) =>
      input.combineGlobally('List', combiners.toList()),
    );
    expect(inAnyOrder(list!)).toEqual([1, 4, 4, 7, 9]);
    const maps = await outputOf(range(4), (input) =>
      input.map('Square', (n) => [n, n * n]).combineGlobally('Map', combiners.toMap()),
    );
    expect(maps).toEqual([
      new Map([
        [0, 0],
        [1, 1],
        [2, 4],
        [3, 9],
      ]),
    ]);
  });

  test('a sample has its size, and draws from every bundle', async () => {
    const [sample] = await outputOf(range(3000), (input) =>
      input.combineGlobally('Draw', combiners.sample<number>(300)),
    );
    expect(new Set(sample).size).toBe(300);
    expect(new Set(sample!.map((n) => Math.floor(n / 1000))).size).toBe(3);
  });

  test('an empty input gives the default, or nothing, or a clear error', async () => {
    const none: number[] = [];
    expect(await outputOf(none, (input) => input.count('Count'))).toEqual([0]);
    const max = (options?) =>
      outputOf(none, (input) => input.combineGlobally('Max', combiners.max(), options));
    expect(await max({ withoutDefault: true })).toEqual([]);
    await expect(max()).rejects.toThrow(/Step "Max.*input is empty.*withoutDefault/);
  });
});

describe('building', () => {
  test('a composite prefixes its steps, so it can be applied twice', async () => {
    const check = (input) => input.map('Check', (n) => (n > 1 ? reject('large') : n + 1));
    const { rejects } = await runTransform([1], (input) =>
      input.apply('First', check).apply('Second', check),
    );
    expect(rejects.map(({ step }) => step)).toEqual(['Second/Check']);
  });

  test('two steps cannot share a name', async () => {
    await expect(
      outputOf([1], (input) => input.reshuffle('Same').reshuffle('Same')),
    ).rejects.toThrow('Step "Same": another step has this name.');
  });
});
