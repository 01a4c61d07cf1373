// A table's description. What DuckDB's types cannot say is kept as JSON in the table's comment.

import type { DuckDBConnection, DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import { HeadgateError } from '../../../model/errors.js';
import type { Layout } from '../layout.js';
import type { TableInfo, WritePlan } from '../plan.js';
import { findColumn, toColumns, type Column, type LooseField } from '../schema.js';
import { formatTableName, type TableName } from '../table-name.js';
import { Id } from './driver.js';
import { identifier, literal, schemaSql, tableSql, typeSql } from './sql.js';

interface Notes extends Layout {
  readonly name?: TableName;
  readonly columns?: readonly Column[];
}

const NOTES_PREFIX = 'headgate:';

const TYPES: Partial<Record<DuckDBTypeId, string>> = {
  [Id.VARCHAR]: 'STRING',
  [Id.BLOB]: 'BYTES',
  [Id.TINYINT]: 'INTEGER',
  [Id.SMALLINT]: 'INTEGER',
  [Id.INTEGER]: 'INTEGER',
  [Id.BIGINT]: 'INTEGER',
  [Id.FLOAT]: 'FLOAT',
  [Id.DOUBLE]: 'FLOAT',
  [Id.DECIMAL]: 'NUMERIC',
  [Id.BOOLEAN]: 'BOOLEAN',
  [Id.TIMESTAMP_TZ]: 'TIMESTAMP',
  [Id.DATE]: 'DATE',
  [Id.TIME]: 'TIME',
  [Id.TIMESTAMP]: 'DATETIME',
};

function toField(name: string, type: DuckDBType, mode: string): LooseField {
  if (type.typeId === Id.LIST && mode !== 'REPEATED') {
    return toField(name, type.valueType, 'REPEATED');
  }
  if (type.typeId === Id.STRUCT) {
    const fields = type.entryNames.map((each) =>
      toField(each, type.typeForEntry(each), 'NULLABLE'),
    );
    return { name, type: 'RECORD', mode, fields };
  }
  return { name, type: type.alias ?? TYPES[type.typeId] ?? `DuckDB's ${type.toString()}`, mode };
}

async function readFields(connection: DuckDBConnection, table: TableName): Promise<LooseField[]> {
  const empty = await connection.run(`FROM ${tableSql(table)} LIMIT 0`);
  const described = (await connection.runAndReadAll(`DESCRIBE ${tableSql(table)}`)).getRowObjects();
  return empty.columnNames().map((name, index) => {
    const mode = described[index]?.null === 'NO' ? 'REQUIRED' : 'NULLABLE';
    return toField(name, empty.columnType(index), mode);
  });
}

function differ(a: TableName, b: TableName): boolean {
  const projects = a.project !== undefined && b.project !== undefined && a.project !== b.project;
  return projects || a.dataset !== b.dataset || a.table !== b.table;
}

/** Undefined if there is no such table. */
async function readNotes(
  connection: DuckDBConnection,
  name: TableName,
): Promise<Notes | undefined> {
  const result = await connection.runAndReadAll(
    `SELECT comment FROM duckdb_tables() WHERE NOT temporary
     AND lower(schema_name) = lower(${literal(name.dataset)})
     AND lower(table_name) = lower(${literal(name.table)})`,
  );
  const [found] = result.getRows() as [string | null][];
  if (!found) return undefined;
  const [comment] = found;
  const json = comment?.startsWith(NOTES_PREFIX) ? comment.slice(NOTES_PREFIX.length) : '{}';
  const notes = JSON.parse(json) as Notes;
  // Two tables of BigQuery's must not overwrite each other here.
  if (notes.name && differ(notes.name, name)) {
    const other = formatTableName(notes.name);
    const message = `table ${formatTableName(name)} would be the same table as ${other} in DuckDB, which knows neither projects nor case. Choose another name.`;
    throw new HeadgateError('table_name_clash', message);
  }
  return notes;
}

export async function describeTable(
  connection: DuckDBConnection,
  table: TableName,
): Promise<TableInfo | undefined> {
  const notes = await readNotes(connection, table);
  if (!notes) return undefined;
  const fields = await readFields(connection, table);
  return {
    timePartitioning: notes.timePartitioning,
    clustering: notes.clustering,
    // The notes count only for columns that nobody has altered since.
    columns: () =>
      toColumns(fields).map((actual) => {
        const noted = findColumn(notes.columns ?? [], actual.name);
        return noted?.mode === actual.mode && typeSql(noted) === typeSql(actual) ? noted : actual;
      }),
  };
}

/** Makes the plan's table afresh, in place of any that has its name. */
export function createTableSql({ table, columns }: WritePlan, layout: Layout): string {
  const notes: Notes = { ...layout, name: { ...table, partition: undefined }, columns };
  const definitions = columns.map((column) => {
    const constraint = column.mode === 'REQUIRED' ? ' NOT NULL' : '';
    return `${identifier(column.name)} ${typeSql(column)}${constraint}`;
  });
  return `CREATE SCHEMA IF NOT EXISTS ${schemaSql(table.dataset)};
    CREATE OR REPLACE TABLE ${tableSql(table)} (${definitions.join(', ')});
    COMMENT ON TABLE ${tableSql(table)} IS ${literal(NOTES_PREFIX + JSON.stringify(notes))}`;
}
