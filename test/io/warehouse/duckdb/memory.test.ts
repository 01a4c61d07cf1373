import { DuckDBInstance } from '@duckdb/node-api';
import { expect, it, onTestFinished } from 'vitest';
import { withinMemory } from '../../../../src/io/warehouse/duckdb/memory.js';

it('lifts the limit on memory only for work that fails under it', async () => {
  const instance = await DuckDBInstance.create(':memory:');
  onTestFinished(() => instance.closeSync());
  const connection = await instance.connect();
  const triesFor = async (length: number) => {
    let tries = 0;
    await withinMemory('8MiB', (limit) => {
      tries++;
      return connection.run(`${limit}; SELECT len(list(range)) FROM range(${length})`);
    });
    return tries;
  };
  expect([await triesFor(10), await triesFor(3_000_000)]).toEqual([1, 2]);
});
