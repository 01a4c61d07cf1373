import { describe, expect, it } from 'vitest';
import { bigQuery, bigQueryQuery, bigQueryTable } from '../../../src/io/warehouse/index.js';
import type { RunContext } from '../../../src/model/context.js';
import type { SplitContext } from '../../../src/model/source.js';
import { readSource } from '../../support/context.js';
import { numbered, unique, valuesOf, write } from './harness.js';

/** What a source must do on every back end. */
export function sourceConformance(
  newContext: () => SplitContext,
  inBucket: (context: RunContext) => RunContext,
) {
  const setUp = () => ({ context: newContext(), table: `${unique('d')}.t` });

  describe('a source', () => {
    it('gives back exactly what was written, as plain data that can be written again', async () => {
      const { context, table } = setUp();
      const fields = [
        { name: 'big', type: 'INTEGER', mode: 'REPEATED' },
        { name: 'floats', type: 'FLOAT', mode: 'REPEATED' },
        { name: 'money', type: 'NUMERIC' },
        { name: 'at', type: 'TIMESTAMP' },
        { name: 'blob', type: 'BYTES' },
        { name: 'doc', type: 'JSON' },
      ] as const;
      const schema = [
        ...fields,
        { name: 'inner', type: 'RECORD', mode: 'REPEATED', fields },
      ] as const;
      const full = {
        big: [2n ** 63n - 1n, -(2n ** 53n), 2 ** 53 - 1],
        floats: [NaN, -Infinity, 5e-324, 1e21],
        money: '12345678901234567890.000000001',
        at: '9999-12-31T23:59:59.999999Z',
        blob: Uint8Array.of(0, 255),
        doc: { id: 2n ** 63n - 1n, list: [0.5, 'é'] },
      };
      const empty = { big: [], floats: [], money: null, at: null, blob: null, doc: null };
      const row = { ...full, inner: [full, empty] };
      await write(bigQuery(table, { schema }), [[row]], context);
      const { values } = await readSource(bigQueryTable(table), {
        ...context,
        ...inBucket(context),
      });
      expect(values).toStrictEqual([row]);
    });

    it('reads each row once, in parts, as the table was when the run began', async () => {
      const { context, table } = setUp();
      const sink = bigQuery(table, { schema: 'n:INTEGER, text, unread', write: 'truncate' });
      const rows = Array.from({ length: 21_000 }, (_, n) => ({ n, text: 'x'.repeat(100) }));
      await write(sink, [rows], context);
      const source = bigQueryTable<{ n: number }>(table, { columns: ['n', 'text'] });
      const split = await source.split(context);
      await write(sink, [], context);

      const { values } = await readSource({ ...source, split: async () => split }, context);
      expect(split.parts.length).toBeGreaterThan(1);
      expect(values.sort((a, b) => a.n - b.n)).toEqual(rows);
      expect((await readSource(source, context)).values).toEqual([]);
    });

    it('binds params, which stay values whatever they hold', async () => {
      const { context, table } = setUp();
      await write(bigQuery(table, { schema: 'n:INTEGER' }), [numbered(1, 2, 3)], context);
      const plain = {
        text: "'; -- @ids {{projectId}}",
        big: 2n ** 62n + 1n,
        part: 0.1,
        yes: true,
        none: null,
      };
      const sql = `SELECT n, @text AS text, @big AS big, @part AS part, @yes AS yes, @none AS none,
        @since AS since, '@text' AS quoted -- it's not @here
        FROM ${table} WHERE n IN (SELECT * FROM UNNEST(@ids))`;
      const params = { ...plain, since: new Date(1), ids: [2, 7] };
      expect((await readSource(bigQueryQuery(sql, { params }), context)).values).toEqual([
        { n: 2, ...plain, since: '1970-01-01T00:00:00.001000Z', quoted: '@text' },
      ]);
    });

    it('fails for a missing table or param, and for a statement that writes', async () => {
      const { context, table } = setUp();
      await write(bigQuery(table, { schema: 'n:INTEGER' }), [numbered(1)], context);
      for (const [source, code] of [
        [bigQueryTable(`${table}_gone`), 'table_not_found'],
        [bigQueryQuery(`SELECT n FROM ${table} WHERE n = @n`), 'query_failed'],
        [bigQueryQuery(`DELETE FROM ${table} WHERE true`), 'query_refused'],
      ] as const) {
        await expect(readSource(source, context)).rejects.toMatchObject({ code, retryable: false });
      }
      expect(await valuesOf(table, context)).toEqual([1]);
    });
  });
}
