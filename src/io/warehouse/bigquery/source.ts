import { HeadgateError } from '../../../model/errors.js';
import type { Selection, WarehouseSource } from '../warehouse.js';
import { Api, connect } from './client.js';
import { readPages, runQuery, runSelect, tableFields, type Pages } from './select.js';
import { tableSql } from './tables.js';

const FEWEST_ROWS = 10_000;
const MOST_PARTS = 1000;

interface Range {
  readonly project: string;
  readonly pages: Pages;
  readonly start: number;
  readonly end: number;
}

/** A table is queried, not listed: a result stays the same while it is read, and a table need not. */
async function run(api: Api, selection: Selection) {
  if ('sql' in selection) return runSelect(api, selection);
  await tableFields(api, selection.table);
  const columns = selection.columns?.map((name) => `\`${name}\``).join(', ') ?? '*';
  return runQuery(api, { query: `SELECT ${columns} FROM ${tableSql(api, selection.table)}` });
}

/** Runs the query once. Each part is a range of its result. */
export const bigQuerySource: WarehouseSource<Range> = {
  async split(selection, context) {
    const api = await connect(context, 'table' in selection ? selection.table : undefined);
    const { pages, rows } = await run(api, selection);
    const size = Math.max(
      FEWEST_ROWS,
      Math.ceil(rows / Math.min(context.parallelism * 4, MOST_PARTS)),
    );
    return Array.from({ length: Math.ceil(rows / size) }, (_, index) => {
      const start = index * size;
      return { project: api.project, pages, start, end: Math.min(start + size, rows) };
    });
  },

  async *read({ project, pages, start, end }, context) {
    let next = start;
    for await (const rows of readPages(new Api(project, context), pages, start, end)) {
      next += rows.length;
      yield rows;
    }
    if (next === end) return;
    const message = `BigQuery's result ended at row ${next}, not at row ${end}.`;
    throw new HeadgateError('bigquery_unavailable', message, { retryable: true });
  },
};
