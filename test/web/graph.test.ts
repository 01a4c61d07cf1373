import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import profiles from '../../pipelines/user-profiles.js';
import visits from '../../pipelines/visits.js';
import { describeGraph } from '../../src/model/describe-graph.js';
import { buildGraph } from '../../src/model/pipeline.js';
import { folded } from '../../web/graph/fold.js';
import { BOX_WIDTH, draw } from '../../web/graph/layout.js';

const stepsOf = (pipeline) => describeGraph(buildGraph(pipeline, pipeline.params.parse({})));
const step = (name: string, inputs: string[] = [], more = {}) => ({
  name,
  kind: 'map',
  inputs,
  sideInputs: [],
  ...more,
});

describe('folding', () => {
  test('shows a pipeline as its author wrote it', () => {
    expect(folded(stepsOf(visits)).map(({ name, inputs }) => [name, ...inputs])).toEqual([
      ['Read visits'],
      ['By country', 'Read visits'],
      ['Count', 'By country'],
      ['Mean', 'By country'],
      ['Join', 'Count', 'Mean'],
      ['To rows', 'Join'],
      ['Write', 'To rows'],
    ]);
    expect(folded(stepsOf(profiles)).find(({ name }) => name === 'Join')?.inputs).toEqual([
      'All accounts',
      'Key careers',
      'Key Firebase users',
    ]);
  });

  test('counts the rows that enter and leave, and all the time and rejects', () => {
    const counts = (taken: number, out: number) => ({ in: taken, out, rejected: 1, millis: 10 });
    const [, join] = folded([
      step('Read', [], counts(9, 9)),
      step('Join/Left', ['Read'], counts(9, 8)),
      step('Join/Right', ['Read'], counts(9, 7)),
      step('Join/Group', ['Join/Left', 'Join/Right'], counts(15, 4)),
    ]);
    expect(join).toMatchObject({ inputs: ['Read'], in: 18, out: 4, rejected: 3, millis: 30 });
  });

  test('leaves steps apart that only have a slash in their names', () => {
    const steps = [step('Read gs://a'), step('Read gs://b'), step('km/h', ['Read gs://a'])];
    expect(folded(steps)).toMatchObject(steps);
  });
});

test('no boxes overlap, and no edge passes behind a box that is not its own', () => {
  const nodes = fc.array(
    fc.record({ height: fc.constantFrom(32, 50, 122), from: fc.array(fc.nat(), { maxLength: 3 }) }),
    { minLength: 1, maxLength: 10 },
  );
  const nameOf = (index: number) => ['constructor', '__proto__', '1', '0'][index] ?? `s${index}`;
  fc.assert(
    fc.property(nodes, (given) => {
      const shapes = given.map(({ height, from }, index) => ({
        ...step(nameOf(index), index === 0 ? [] : from.map((n) => nameOf(n % index))),
        height,
      }));
      const { boxes, edges } = draw(shapes);
      const boxesAt = (x: number, y: number) =>
        boxes.filter(
          ({ left, top, height }) =>
            x > left && x < left + BOX_WIDTH && y > top && y < top + height,
        );

      for (const box of boxes) {
        expect(boxesAt(box.left + 1, box.top + box.height / 2)).toEqual([box]);
      }
      expect(edges).toHaveLength(shapes.flatMap(({ inputs }) => [...new Set(inputs)]).length);
      for (const { path } of edges) {
        const ends = path.split('C').map((piece) => piece.replace('M', '').split(' ').slice(-2));
        expect(new Set(ends.flatMap(([x, y]) => boxesAt(Number(x), Number(y)))).size).toBe(2);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});
