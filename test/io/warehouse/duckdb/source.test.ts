import { describe, expect, it } from 'vitest';
import { bigQuery, bigQueryQuery } from '../../../../src/io/warehouse/index.js';
import { readSource, runContext } from '../../../support/context.js';
import { numbered, valuesOf, write } from '../harness.js';

describe('a query on DuckDB', () => {
  it('fails, rather than ends early, on an error far into its rows', async () => {
    const sql = "SELECT if(range < 900000, range, error('late')) FROM range(1000000)";
    await expect(readSource(bigQueryQuery(sql))).rejects.toThrow('late');
  });

  it('reads no file', async () => {
    const source = bigQueryQuery('FROM read_text(@path)', {
      params: { path: import.meta.filename },
    });
    await expect(readSource(source)).rejects.toMatchObject({ code: 'query_refused' });
  });

  it('gives plain data for types that BigQuery lacks', async () => {
    const sql =
      "SELECT MAP {'a': 1} AS m, uuid '00000000-0000-0000-0000-000000000001' AS u, INTERVAL 1 DAY AS i";
    expect((await readSource(bigQueryQuery(sql))).values).toStrictEqual([
      { m: [{ key: 'a', value: 1 }], u: '00000000-0000-0000-0000-000000000001', i: '1 day' },
    ]);
  });

  it('stops, and frees the warehouse, when its run is cancelled', async () => {
    const cancel = new AbortController();
    const context = runContext();
    const sink = bigQuery('d.t', { schema: 'n:INTEGER', write: 'truncate' });
    await write(sink, [], context);
    const endless = bigQueryQuery('SELECT sum(hash(range)) FROM range(1000000000000000)');
    const reading = readSource(endless, { ...context, signal: cancel.signal });
    const impatient = { ...context, signal: AbortSignal.abort() };
    await expect
      .poll(() => write(sink, [], impatient).catch((error: unknown) => error), {
        interval: 200,
        timeout: 60_000,
      })
      .toMatchObject({ code: 'warehouse_busy' });

    cancel.abort(new Error('cancelled'));
    await expect(reading).rejects.toThrow('cancelled');
    await write(sink, [numbered(1)], context);
    expect(await valuesOf('d.t', context)).toEqual([1]);
  });
});
