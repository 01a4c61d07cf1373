import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, it } from 'vitest';
import { bigQuery } from '../../../../src/io/warehouse/index.js';
import { queryWarehouse } from '../../../../src/io/warehouse/query.js';
import { runContext, scratchFolder } from '../../../support/context.js';
import { numbered, rowsOf, stage, valuesOf, write } from '../harness.js';

const schema = 'n:INTEGER';

/** As someone would in DuckDB's own shell. */
async function runByHand({ dataFolder }: { dataFolder: string }, sql: string) {
  const instance = await DuckDBInstance.create(join(dataFolder, 'warehouse.duckdb'));
  const connection = await instance.connect();
  await connection.run(sql);
  connection.closeSync();
  instance.closeSync();
}

describe('a DuckDB table', () => {
  it('has one partition replaced, and rejects the rows of others', async () => {
    const context = runContext();
    const timePartitioning = { type: 'DAY', field: 'at' } as const;
    const days = ['2020-01-01', '2020-01-02 23:59:59'].map((at, n) => ({ n, at }));
    await write(
      bigQuery('d.t', { schema: 'n:INT64, at:TIMESTAMP', timePartitioning }),
      [days],
      context,
    );

    const sink = bigQuery('d.t$20200102', { create: 'never', write: 'truncate' });
    const rows = [{ n: 2, at: '2020-01-03T01:00+02:00' }, { n: 3, at: '2020-01-03' }, { n: 4 }];
    const { rejects } = await write(sink, [rows], context);
    expect(rejects.map(({ reason }) => reason)).toEqual(
      Array(2).fill('column "at" is outside the partition 20200102'),
    );
    expect(await valuesOf('d.t', context)).toEqual([0, 2]);
    await expect(bigQuery('d.t$202001', { create: 'never' }).prepare(context)).rejects.toThrow(
      'name a partition as $YYYYMMDD',
    );
  });

  it('remembers the modes and types that DuckDB lacks', async () => {
    const context = runContext();
    const exact = 'big:BIGNUMERIC:REQUIRED, span:INTERVAL, place:GEOGRAPHY';
    await write(bigQuery('d.t', { schema: exact }), [], context);
    const row = {
      big: `${'9'.repeat(38)}.${'1'.repeat(38)}`,
      span: '1-2 3 4:5:6',
      place: 'POINT(1 2)',
    };
    const sink = bigQuery('d.t', { create: 'never' });
    const { rejects } = await write(sink, [[row, {}, { big: 'x' }]], context);
    expect(rejects).toHaveLength(2);
    expect(await rowsOf('d.t', context)).toEqual([row]);
  });

  it('may have been made by hand', async () => {
    const context = runContext();
    await runByHand(
      context,
      'CREATE SCHEMA d; CREATE TABLE d.t (n INT NOT NULL, r STRUCT(j JSON)[])',
    );
    const rows = [{ n: 1, r: [{ j: { a: 1 } }] }, {}];
    const { rejects } = await write(bigQuery('d.t', { create: 'never' }), [rows], context);
    expect(rejects).toEqual([{ row: {}, reason: 'column "n" is REQUIRED, but has no value' }]);
    expect(await rowsOf('d.t', context)).toEqual([rows[0]]);
  });

  it.each(['one:d.T', 'one:D.t', 'two:d.t'])('one:d.t is not overwritten by %s', async (other) => {
    const context = runContext();
    await write(bigQuery('one:d.t', { schema }), [numbered(1)], context);
    await expect(
      write(bigQuery(other, { schema, write: 'truncate' }), [], context),
    ).rejects.toMatchObject({ code: 'table_name_clash' });
    expect(await valuesOf('d.t', context)).toEqual([1]);
  });

  it.each(['temp', 'main', 'memory', 'select'])(
    'may be in a dataset called %s',
    async (dataset) => {
      const context = runContext();
      await write(bigQuery(`${dataset}.my table-é`, { schema }), [numbered(1)], context);
      expect(await valuesOf(`${dataset}.my table-é`, context)).toEqual([1]);
    },
  );

  it('takes columns whose names mean something to JavaScript or SQL', async () => {
    const context = runContext();
    const row = JSON.parse('{"__proto__":"a","from":"b"}');
    await write(bigQuery('d.t', { schema: '__proto__, constructor, from' }), [[row]], context);
    expect(JSON.stringify(await rowsOf('d.t', context))).toBe(
      '[{"__proto__":"a","constructor":null,"from":"b"}]',
    );
  });

  it('takes a row up to the limit, and rejects one over it', async () => {
    const context = runContext();
    const rows = [31_999_900, 32_000_000].map((length) => ({ s: 'x'.repeat(length) }));
    const { rejects } = await write(bigQuery('d.t', { schema: 's' }), [rows], context);
    expect(rejects.map(({ reason }) => reason)).toEqual(['the row is over the limit of 32 MB']);
    const { rows: read } = await queryWarehouse('SELECT length(s) AS n FROM d.t', context);
    expect(read).toEqual(numbered(31_999_900));
  });

  it('is not loaded from a staged file that lost rows', async () => {
    const context = runContext();
    const sink = bigQuery('d.t', { schema });
    const { commit } = await stage(sink, [numbered(1, 2)], context);
    writeFileSync(commit.files[0]!.location, '{"n":1}\n');
    await expect(sink.commit(commit, context)).rejects.toThrow('2 rows were staged');
    await expect(rowsOf('d.t', context)).rejects.toThrow('does not exist');
  });
});

describe("DuckDB's file", () => {
  it('may lie in a folder with an odd name', async () => {
    const context = runContext({ dataFolder: join(scratchFolder(), "it's [1]*", 'n=5') });
    await write(bigQuery('d.t', { schema }), [numbered(1)], context);
    expect(await valuesOf('d.t', context)).toEqual([1]);
  });

  it('is not made by a query', async () => {
    const context = runContext();
    expect((await queryWarehouse('SELECT 1 AS n', context)).rows).toEqual(numbered(1));
    expect(readdirSync(context.dataFolder)).toEqual([]);
  });

  it('is refused in an unknown format', async () => {
    const context = runContext();
    const sink = bigQuery('d.t', { schema, write: 'truncate' });
    await write(sink, [], context);
    await runByHand(context, 'UPDATE _headgate.format SET version = 2');
    const refusal = { code: 'unknown_version', message: expect.stringContaining('in format 2') };
    await expect(write(sink, [], context)).rejects.toMatchObject(refusal);
    await expect(rowsOf('d.t', context)).rejects.toMatchObject(refusal);
  });

  it('can be explored', async () => {
    const context = runContext();
    await write(bigQuery('d.t', { schema }), [], context);
    const ask = async (sql: string) => (await queryWarehouse(sql, context)).rows;
    expect(await ask('SHOW ALL TABLES')).toContainEqual(expect.objectContaining({ name: 't' }));
    expect(await ask('DESCRIBE d.t')).toMatchObject([{ column_name: 'n' }]);
    await expect(ask('SELEC 1')).rejects.toThrow('the query failed: syntax error');
  });

  it('is all that a query can reach', async () => {
    const context = runContext();
    const other = join(context.dataFolder, 'other.csv');
    const made = join(context.dataFolder, 'made');
    writeFileSync(other, 'a\nb\n');
    await write(bigQuery('d.t', { schema }), [numbered(1)], context);
    for (const sql of [
      `FROM '${other}'`,
      `FROM read_text('${other}')`,
      `FROM glob('${context.dataFolder}/*')`,
      `FROM query('FROM read_csv(''${other}'')')`,
      `COPY d.t TO '${made}'`,
      `EXPLAIN ANALYZE COPY d.t TO '${made}'`,
      `EXPORT DATABASE '${made}'`,
      `ATTACH '${made}'`,
      `FROM enable_logging(storage = 'file', storage_path = '${made}')`,
      `DESCRIBE WITH x AS (FROM system.main.Enable_Profiling()) SELECT (FROM x)`,
      'SET enable_external_access = true',
    ]) {
      await expect(queryWarehouse(sql, context), sql).rejects.toThrow(/disabled|one SELECT/);
    }
    expect(existsSync(made)).toBe(false);
  });
});
