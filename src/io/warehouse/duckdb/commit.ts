import type { DuckDBConnection } from '@duckdb/node-api';
import type { RunContext } from '../../../model/context.js';
import { HeadgateError, messageOf } from '../../../model/errors.js';
import type { Commit } from '../../../model/sink.js';
import { checkLayout } from '../layout.js';
import { checkTable, tableNotEmpty, type WritePlan } from '../plan.js';
import { MAX_ROW_BYTES, stagedRows } from '../staging.js';
import { formatTableName } from '../table-name.js';
import { createTableSql, describeTable } from './catalog.js';
import { OWN_SCHEMA } from './file.js';
import { withLocalFiles } from './local-files.js';
import { identifier, literal, stagedSql, tableSql } from './sql.js';
import { withWriter } from './writer.js';

/** Compressing fewer rows than this saves little space, and is a third of their commit's time. */
const SMALL_TABLE_ROWS = 100_000;

/** The rows that a write is about: one partition's, or all. */
function scopeSql({ table, timePartitioning }: WritePlan): string {
  if (table.partition === undefined) return 'true';
  if (timePartitioning?.field === undefined) {
    const message = `${formatTableName(table)} names a partition by load time, which DuckDB does not record. Partition by a column.`;
    throw new HeadgateError('invalid_table', message);
  }
  const digits = `strftime(${identifier(timePartitioning.field)}::TIMESTAMP, '%Y%m%d%H')`;
  return `starts_with(${digits}, ${literal(table.partition)})`;
}

async function exists(connection: DuckDBConnection, rows: string): Promise<boolean> {
  return (await connection.run(`SELECT 1 FROM ${rows} LIMIT 1`)).rowCount > 0;
}

/** Inserts the staged rows into `target`, and makes sure that none went missing on the way. */
async function insertStaged(
  connection: DuckDBConnection,
  target: string,
  { plan, files }: Commit<WritePlan>,
  paths: readonly string[],
  order: readonly string[] = [],
): Promise<void> {
  if (paths.length === 0) return;
  const rows = stagedSql(paths, plan.columns, MAX_ROW_BYTES.duckdb);
  const sorted = order.length > 0 ? `ORDER BY ${order.map(identifier).join(', ')}` : '';
  const { rowsChanged } = await connection.run(`INSERT INTO ${target} BY NAME ${rows} ${sorted}`);
  if (rowsChanged !== stagedRows(files)) {
    throw new Error(`${stagedRows(files)} rows were staged, but the files hold ${rowsChanged}`);
  }
}

async function load(connection: DuckDBConnection, commit: Commit<WritePlan>, paths: string[]) {
  const { plan } = commit;
  const target = tableSql(plan.table);
  const scope = `${target} WHERE ${scopeSql(plan)}`;
  const actual = await describeTable(connection, plan.table);
  checkTable(plan, actual);
  const { timePartitioning, clustering } = actual ?? plan;

  if (!actual || plan.replacesSchema) {
    checkLayout({ timePartitioning, clustering }, plan.columns);
    await connection.run(createTableSql(plan, { timePartitioning, clustering }));
  } else if (plan.write === 'truncate') {
    await connection.run(`DELETE FROM ${scope}`);
  } else if (plan.write === 'empty' && (await exists(connection, scope))) {
    throw tableNotEmpty(plan.table);
  }
  await insertStaged(connection, target, commit, paths, plan.clustering);
}

/** One transaction changes the table and notes the commit's id, so neither is there alone. */
export function commitToDuckDb(commit: Commit<WritePlan>, context: RunContext): Promise<void> {
  const { id, plan, files } = commit;
  const name = formatTableName(plan.table);
  const small = plan.replacesSchema && stagedRows(files) < SMALL_TABLE_ROWS;
  return withLocalFiles(files, context, (localPaths) =>
    withWriter(context, async (connection) => {
      if (await exists(connection, `${OWN_SCHEMA}.commits WHERE id = ${literal(id)}`)) return;
      try {
        await connection.run(`SET force_compression = '${small ? 'uncompressed' : 'auto'}'; BEGIN`);
        await load(connection, commit, localPaths());
        await connection.run(
          `INSERT INTO ${OWN_SCHEMA}.commits VALUES (${literal(id)}, ${literal(name)}, now())`,
        );
      } catch (cause) {
        if (cause instanceof HeadgateError) throw cause;
        const message = `table ${name} was left as it was, because the load failed: ${messageOf(cause)}`;
        throw new HeadgateError('load_failed', message, {
          cause,
          retryable: context.signal.aborted,
        });
      }
      await connection.run('COMMIT').catch((cause: unknown) => {
        const message = `DuckDB did not confirm the commit to ${name}: ${messageOf(cause)}`;
        throw new HeadgateError('commit_unconfirmed', message, { retryable: true, cause });
      });
    }),
  );
}
