import { randomUUID } from 'node:crypto';
import { queryWarehouse } from '../../../src/io/warehouse/query.js';
import type { RunContext } from '../../../src/model/context.js';
import type { Sink, StagedFile } from '../../../src/model/sink.js';

export const unique = (prefix: string) => `${prefix}_${randomUUID().replaceAll('-', '')}`;

/** Does what the engine does with a sink, short of the commit. Each list of rows is one bundle. */
export async function stage(sink: Sink<never>, bundles: unknown[][], context: RunContext) {
  const plan = JSON.parse(JSON.stringify(await sink.prepare(context)));
  const files: StagedFile[] = [];
  const rejects: { row: unknown; reason: string }[] = [];
  for (const rows of bundles) {
    const writer = await sink.open(plan, `${context.stagingFolder}/${unique('bundle')}`, context);
    await writer.write(rows as never[], (at, reason) => rejects.push({ row: rows[at], reason }));
    files.push(...(await writer.close()));
  }
  return { commit: { id: unique('commit'), plan, files }, rejects };
}

export async function write(sink: Sink<never>, bundles: unknown[][], context: RunContext) {
  const { commit, rejects } = await stage(sink, bundles, context);
  return { output: await sink.commit(commit, context), rejects };
}

export async function rowsOf(table: string, context: RunContext, order = '1') {
  return (await queryWarehouse(`SELECT * FROM \`${table}\` ORDER BY ${order}`, context)).rows;
}

/** The values of a table's first column, in order. */
export async function valuesOf(table: string, context: RunContext) {
  return (await rowsOf(table, context)).map((row) => Object.values(row)[0]);
}

export const numbered = (...numbers: number[]) => numbers.map((n) => ({ n }));
