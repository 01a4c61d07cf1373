import { HeadgateError } from '../../model/errors.js';
import type { Column, ColumnType } from './schema.js';
import { formatTableName, type TableName } from './table-name.js';

/** The digits that name one partition of each length of time. */
const PARTITION_IDS = { HOUR: 'YYYYMMDDHH', DAY: 'YYYYMMDD', MONTH: 'YYYYMM', YEAR: 'YYYY' };
const TIMES: readonly ColumnType[] = ['TIMESTAMP', 'DATETIME', 'DATE'];
const UNORDERED: readonly ColumnType[] = ['FLOAT', 'BYTES', 'TIME', 'INTERVAL', 'JSON', 'RECORD'];

export interface TimePartitioning {
  readonly type: keyof typeof PARTITION_IDS;
  /** A TIMESTAMP, DATETIME or DATE column. Without one, rows go by when they were loaded. */
  readonly field?: string;
  /** How long BigQuery keeps a partition. */
  readonly expirationMs?: number;
}

/** How a table's rows are arranged. It is fixed when the table is created. */
export interface Layout {
  readonly timePartitioning?: TimePartitioning;
  /** Up to four columns to sort by. */
  readonly clustering?: readonly string[];
}

const invalid = (message: string) => new HeadgateError('invalid_table', message);

/** The top-level, unrepeated column that an option names. */
export function plainColumn(columns: readonly Column[], name: string, option: string): Column {
  const column = columns.find((each) => each.name === name);
  if (!column) throw invalid(`\`${option}\` names "${name}", which is not in the schema.`);
  if (column.mode === 'REPEATED')
    throw invalid(`\`${option}\` names "${name}", which is REPEATED.`);
  return column;
}

export function checkLayout({ timePartitioning, clustering }: Layout, columns: readonly Column[]) {
  if (timePartitioning && !Object.hasOwn(PARTITION_IDS, timePartitioning.type)) {
    throw invalid('`timePartitioning.type` must be HOUR, DAY, MONTH or YEAR.');
  }
  if (timePartitioning?.field !== undefined) {
    const { name, type } = plainColumn(columns, timePartitioning.field, 'timePartitioning');
    if (!TIMES.includes(type) || (type === 'DATE' && timePartitioning.type === 'HOUR')) {
      throw invalid(`the ${type} column "${name}" cannot partition by ${timePartitioning.type}.`);
    }
  }
  if (clustering && (clustering.length < 1 || clustering.length > 4)) {
    throw invalid('`clustering` takes one to four columns.');
  }
  for (const name of clustering ?? []) {
    const { type } = plainColumn(columns, name, 'clustering');
    if (UNORDERED.includes(type)) throw invalid(`the ${type} column "${name}" cannot cluster.`);
  }
}

/** Checks that the `$partition` in a name, if there is one, is a partition of such a table. */
export function checkPartition(table: TableName, partitioning: TimePartitioning | undefined) {
  if (table.partition === undefined) return;
  const name = formatTableName(table);
  if (!partitioning) throw invalid(`${name} names a partition, so give \`timePartitioning\`.`);
  const id = PARTITION_IDS[partitioning.type];
  if (id.length !== table.partition.length) {
    throw invalid(`${name} is partitioned by ${partitioning.type}, so name a partition as $${id}.`);
  }
}
