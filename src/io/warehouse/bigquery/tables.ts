import type { TableMetadata } from '@google-cloud/bigquery';
import type { Layout, TimePartitioning } from '../layout.js';
import { checkTable, type TableInfo, type WritePlan } from '../plan.js';
import { toColumns, type LooseField } from '../schema.js';
import { datasetOf, formatTableName, type TableName } from '../table-name.js';
import type { Api } from './client.js';
import { tolerate } from './errors.js';

/** The parts of a table that a load job repeats, in the API's form. */
export type Shape = Pick<TableMetadata, 'timePartitioning' | 'rangePartitioning' | 'clustering'> & {
  readonly schema?: { fields?: readonly LooseField[] };
};

const datasetPath = (api: Api, { project, dataset }: TableName) => [
  project ?? api.project,
  'datasets',
  dataset,
];

export const tablePath = (api: Api, name: TableName) => [
  ...datasetPath(api, name),
  'tables',
  name.table,
];

export function tableReference(api: Api, { project, dataset, table, partition }: TableName) {
  const tableId = partition === undefined ? table : `${table}$${partition}`;
  return { projectId: project ?? api.project, datasetId: dataset, tableId };
}

/** No part of a table's name can hold a backtick. */
export const tableSql = (api: Api, { project, dataset, table }: TableName) =>
  `\`${project ?? api.project}.${dataset}.${table}\``;

export async function findTable(api: Api, name: TableName): Promise<Shape | undefined> {
  const action = `look up table ${formatTableName(name)}`;
  const table = await api
    .request<Shape>({ action, path: tablePath(api, name) })
    .catch(tolerate(404));
  if (!table) return undefined;
  const { schema, timePartitioning, rangePartitioning, clustering } = table;
  return { schema, timePartitioning, rangePartitioning, clustering };
}

export function toTableInfo({ schema, timePartitioning: by, clustering }: Shape): TableInfo {
  return {
    columns: () => toColumns(schema?.fields ?? []),
    timePartitioning: by && { type: by.type as TimePartitioning['type'], field: by.field },
    clustering: clustering?.fields,
  };
}

function toShape({ timePartitioning: by, clustering }: Layout): Shape {
  return {
    timePartitioning: by && { ...by, expirationMs: by.expirationMs?.toString() },
    clustering: clustering && { fields: [...clustering] },
  };
}

interface Dataset {
  readonly location?: string;
}

export function findDataset(api: Api, name: TableName): Promise<Dataset | undefined> {
  const action = `look up dataset ${datasetOf(name).name}`;
  return api.request<Dataset>({ action, path: datasetPath(api, name) }).catch(tolerate(404));
}

export async function createDataset(
  api: Api,
  name: TableName,
  location?: string,
): Promise<Dataset> {
  const { projectId, datasetId } = tableReference(api, name);
  const action = `create dataset ${datasetOf(name).name}`;
  const body = { datasetReference: { projectId, datasetId }, location };
  const created = await api
    .request<Dataset>({ action, method: 'POST', path: [projectId, 'datasets'], body })
    .catch(tolerate(409));
  return created ?? api.request<Dataset>({ action, path: datasetPath(api, name) });
}

/** What the table is to look like afterwards. All that the plan does not replace is kept. */
export async function shapeAfter(api: Api, plan: WritePlan): Promise<Shape> {
  const actual = await findTable(api, plan.table);
  checkTable(plan, actual && toTableInfo(actual));
  const schema = actual && !plan.replacesSchema ? actual.schema : { fields: plan.columns };
  return { ...(actual ?? toShape(plan)), schema };
}

export async function ensureTable(api: Api, name: TableName, shape: Shape): Promise<void> {
  if (await findTable(api, name)) return;
  const action = `create table ${formatTableName(name)}`;
  const path = [...datasetPath(api, name), 'tables'];
  const body = { ...shape, tableReference: tableReference(api, name) };
  await api.request({ action, method: 'POST', path, body }).catch(tolerate(409));
}
