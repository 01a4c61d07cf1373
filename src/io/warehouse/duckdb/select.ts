import type { DuckDBConnection, DuckDBValue } from '@duckdb/node-api';
import { HeadgateError, messageOf } from '../../../model/errors.js';
import { rowMaker } from '../cells.js';
import { formatTableName } from '../table-name.js';
import type { Row, Selection, WarehouseAccess } from '../warehouse.js';
import { toDuckDbSql } from './dialect.js';
import { withReader } from './reader.js';
import { screen } from './screen.js';
import { tableSql } from './sql.js';
import { decoder } from './values.js';

async function start(connection: DuckDBConnection, selection: Selection) {
  if ('table' in selection) return connection.stream(`FROM ${tableSql(selection.table)}`);
  const sql = toDuckDbSql(selection.sql);
  await screen(connection, sql);
  return connection.stream(sql);
}

function explain(cause: unknown, selection: Selection): HeadgateError {
  if (cause instanceof HeadgateError) return cause;
  const reason = messageOf(cause);
  if ('table' in selection && reason.startsWith('Catalog Error')) {
    const message = `table ${formatTableName(selection.table)} does not exist.`;
    return new HeadgateError('table_not_found', message, { cause });
  }
  return new HeadgateError('query_failed', `the query failed: ${reason}`, { cause });
}

/** Hands `take` the rows a batch at a time, while it answers true. Returns the columns' names. */
export function selectBatches(
  selection: Selection,
  access: WarehouseAccess,
  take: (rows: Row[]) => boolean | Promise<boolean>,
): Promise<string[]> {
  return withReader(access, async (connection) => {
    try {
      const result = await start(connection, selection);
      const columns = result.deduplicatedColumnNames();
      const toRow = rowMaker(
        columns.map((name, index) => {
          const decode = decoder(result.columnType(index));
          return { name, cellAt: (values: DuckDBValue[]) => decode(values[index] ?? null) };
        }),
      );
      for await (const batch of result.yieldRows()) if (!(await take(batch.map(toRow)))) break;
      return columns;
    } catch (error) {
      access.signal?.throwIfAborted();
      throw explain(error, selection);
    }
  });
}
