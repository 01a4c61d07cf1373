import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bigQuery } from '../../../src/io/warehouse/index.js';
import type { RunContext } from '../../../src/model/context.js';
import { rowsOf, stage, unique, write } from './harness.js';

const row = (id: number, v: string, more = {}) => ({ id, v, ...more });

/** What a merge must do on every back end. */
export function mergeConformance(newContext: () => RunContext) {
  async function setUp(...rows: object[]) {
    const context = newContext();
    const table = `${unique('d')}.t`;
    const schema = 'id:INTEGER, v:STRING:REQUIRED';
    const sink = bigQuery(table, { schema, write: 'merge', key: ['id'] });
    await write(sink, [rows], context);
    return { context, table, sink, read: () => rowsOf(table, context) };
  }

  describe('a merge', () => {
    it('inserts, updates and deletes, and leaves other rows alone', async () => {
      const { context, sink, read } = await setUp(row(1, 'a'), row(2, 'b'), row(3, 'c'));
      const deletes = [2, 9].map((id) => ({ id, $delete: true }));
      await write(sink, [[row(1, 'A'), row(4, 'd', { $delete: false })], deletes], context);
      expect(await read()).toEqual([row(1, 'A'), row(3, 'c'), row(4, 'd')]);
    });

    it('creates the table even with no rows', async () => {
      const { read } = await setUp();
      expect(await read()).toEqual([]);
    });

    it('takes the highest `$sequence` of each key, in whatever order rows come', async () => {
      const { context, sink, read } = await setUp(...[0, 1, 2, 3, 4].map((id) => row(id, 'old')));
      const change = fc.record({ id: fc.nat(19), v: fc.string(), $delete: fc.boolean() });
      const changes = fc.sample(change, { seed: 8, numRuns: 60 });
      const model = new Map((await read()).map((each) => [each.id, each]));
      for (const { id, v, $delete } of changes) {
        if ($delete) model.delete(id);
        else model.set(id, row(id, v));
      }
      const numbered = changes.map((each, at) => ({ ...each, $sequence: 2n ** 60n + BigInt(at) }));
      await write(sink, [numbered.slice(30), numbered.slice(0, 30).reverse()], context);
      expect(await read()).toEqual([...model.values()].sort((a, b) => Number(a.id) - Number(b.id)));
    });

    it('takes equal rows of one key as one', async () => {
      const { read } = await setUp(row(1, 'a'), row(1, 'a'));
      expect(await read()).toEqual([row(1, 'a')]);
    });

    it.each([row(2, 'y'), { id: 2, $delete: true }])(
      'refuses to choose between rows that tie: %o',
      async (rival) => {
        const { context, sink, read } = await setUp(row(1, 'a'));
        await expect(
          write(sink, [[row(1, 'b'), row(2, 'x')], [rival]], context),
        ).rejects.toMatchObject({
          code: 'merge_conflict',
          message: expect.stringContaining('the key id = 2'),
          retryable: false,
        });
        expect(await read()).toEqual([row(1, 'a')]);
      },
    );

    it('rejects rows with no key or a bad mark', async () => {
      const { context, sink } = await setUp();
      const rows = [{ v: 'a' }, { $delete: true }, row(1, 'a', { $delete: 'no' })];
      expect((await stage(sink, [rows], context)).rejects.map(({ reason }) => reason)).toEqual([
        'column "id" is REQUIRED, but has no value',
        'column "id" is REQUIRED, but has no value',
        'column "$delete" must be a BOOLEAN, not the string "no"',
      ]);
    });

    it('replaces the rows in a full refresh', async () => {
      const { context, sink, read } = await setUp(row(1, 'a'), row(2, 'b'), row(3, 'c'));
      const refresh = { ...context, fullRefresh: true };
      await write(sink, [[row(2, 'B'), { id: 3, $delete: true }, row(4, 'd')]], refresh);
      expect(await read()).toEqual([row(2, 'B'), row(4, 'd')]);
      await write(sink, [], refresh);
      expect(await read()).toEqual([]);
    });

    it('does not undo a later one when it is repeated with its files gone', async () => {
      const { context, sink, read } = await setUp();
      const { commit } = await stage(sink, [[row(1, 'a')]], context);
      await sink.commit(commit, context);
      await write(sink, [[row(1, 'b')]], context);
      rmSync(context.stagingFolder, { recursive: true });
      await sink.commit(commit, context);
      expect(await read()).toEqual([row(1, 'b')]);
    });

    it('matches on several columns, and keeps those that are not in its schema', async () => {
      const context = newContext();
      const table = `${unique('d')}.t`;
      const schema = 'id:INTEGER, day:DATE, doc:JSON, tags:STRING:REPEATED';
      const old = ['2020-01-01', '2020-01-02'].map((day) => ({
        id: 1,
        day,
        doc: 1,
        tags: ['a'],
        own: 'x',
      }));
      await write(bigQuery(table, { schema: `${schema}, own` }), [old], context);
      const change = { id: 1, day: '2020-01-02', doc: { b: [2] }, tags: ['b', 'c'] };
      await write(
        bigQuery(table, { schema, write: 'merge', key: ['id', 'day'] }),
        [[change]],
        context,
      );
      expect(await rowsOf(table, context, 'day')).toEqual([old[0], { ...change, own: 'x' }]);
    });
  });
}
