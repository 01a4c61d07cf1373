import type { Column, ScalarType } from '../schema.js';
import type { TableName } from '../table-name.js';

export const identifier = (name: string) => `"${name.replaceAll('"', '""')}"`;
export const literal = (text: string) => `'${text.replaceAll("'", "''")}'`;

/** What the file is called while it is attached. No dataset can have this name. */
export const CATALOG = identifier('local-warehouse');

export const schemaSql = (dataset: string) => `${CATALOG}.${identifier(dataset)}`;
export const tableSql = ({ dataset, table }: TableName) =>
  `${schemaSql(dataset)}.${identifier(table)}`;

const SQL_TYPES: Readonly<Record<ScalarType, string>> = {
  STRING: 'VARCHAR',
  BYTES: 'BLOB',
  INTEGER: 'BIGINT',
  FLOAT: 'DOUBLE',
  NUMERIC: 'DECIMAL(38,9)',
  BOOLEAN: 'BOOLEAN',
  TIMESTAMP: 'TIMESTAMPTZ',
  DATE: 'DATE',
  TIME: 'TIME',
  DATETIME: 'TIMESTAMP',
  JSON: 'JSON',
  // DuckDB has no type that holds these exactly.
  BIGNUMERIC: 'VARCHAR',
  INTERVAL: 'VARCHAR',
  GEOGRAPHY: 'VARCHAR',
};

export function typeSql({ type, mode, fields = [] }: Column, types = SQL_TYPES): string {
  const members = fields.map((field) => `${identifier(field.name)} ${typeSql(field, types)}`);
  const single = type === 'RECORD' ? `STRUCT(${members.join(', ')})` : types[type];
  return mode === 'REPEATED' ? `${single}[]` : single;
}

const hasBytes = ({ type, fields = [] }: Column): boolean =>
  type === 'BYTES' || fields.some(hasBytes);

/** Bytes are staged as base64, wherever they are in the column. */
function decoded(column: Column, value: string, depth = 0): string {
  if (!hasBytes(column)) return value;
  if (column.mode === 'REPEATED') {
    const item = `_headgate_item${depth}`;
    const each = decoded({ ...column, mode: 'REQUIRED' }, item, depth + 1);
    return `list_transform(${value}, lambda ${item}: ${each})`;
  }
  if (!column.fields) return `from_base64(${value})`;
  const members = column.fields.map((field) => {
    const name = literal(field.name);
    return `${name}: ${decoded(field, `${value}[${name}]`, depth)}`;
  });
  return `CASE WHEN ${value} IS NOT NULL THEN {${members.join(', ')}} END`;
}

/** A query for the rows in staged files. There must be at least one. */
export function stagedSql(paths: readonly string[], columns: readonly Column[], maxRow: number) {
  const staged = { ...SQL_TYPES, BYTES: 'VARCHAR' };
  const types = columns.map((each) => `${literal(each.name)}: ${literal(typeSql(each, staged))}`);
  const values = columns.map((column) => {
    const name = identifier(column.name);
    return `${decoded(column, name)} AS ${name}`;
  });
  // DuckDB takes each path for a pattern, and a folder called `a=b` for a column.
  const files = paths.map((path) => literal(path.replace(/[*?[]/g, '[$&]')));
  return `SELECT ${values.join(', ')} FROM read_json([${files.join(', ')}],
    format = 'newline_delimited', records = true, columns = {${types.join(', ')}},
    hive_partitioning = false, maximum_object_size = ${maxRow})`;
}
