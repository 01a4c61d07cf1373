import { z } from 'zod';
import { HeadgateError } from '../../model/errors.js';
import type { Resource } from '../../model/context.js';
import { isCalendarDay } from './encode/times.js';

export interface TableName {
  readonly project?: string;
  readonly dataset: string;
  readonly table: string;
  /** The digits after `$`: `YYYY`, `YYYYMM`, `YYYYMMDD` or `YYYYMMDDHH`. */
  readonly partition?: string;
}

/** Starts the names of Headgate's own datasets, tables and columns. */
export const RESERVED = '_headgate';

// A project id may hold `.` and `:`, and the other parts may not, so the match is anchored right.
const SPEC =
  /^(?:(?<project>.+)[:.])?(?<dataset>[^:.]+)\.(?<table>[^:.$]+)(?:\$(?<partition>.*))?$/;
const PATH =
  /^projects\/(?<project>[^/]+)\/datasets\/(?<dataset>[^/]+)\/tables\/(?<table>[^/$]+)(?:\$(?<partition>.*))?$/;
const PROJECT = /^(?:[a-z0-9][a-z0-9.-]*:)?[a-z0-9][\w-]*$/i;
const DATASET = /^\w{1,1024}$/;
const TABLE = /^[\p{L}\p{M}\p{N}\p{Pc}\p{Pd} ]+$/u;
const PARTITION = /^(\d{4})(?:(\d\d)(?:(\d\d)(?:[01]\d|2[0-3])?)?)?$/;
const MAX_SPEC_LENGTH = 2400;

function isPartition(digits: string): boolean {
  const [, year, month = '1', day = '1'] = PARTITION.exec(digits) ?? [];
  return isCalendarDay(Number(year), Number(month), Number(day));
}

/** The name, or what is wrong with it. */
function read(spec: string): TableName | string {
  if (spec.length > MAX_SPEC_LENGTH) return `it is longer than ${MAX_SPEC_LENGTH} characters`;
  const bare = spec.replace(/^`(.*)`$|^\[(.*)\]$/, '$1$2');
  const { project, dataset, table, partition } = (PATH.exec(bare) ?? SPEC.exec(bare))?.groups ?? {};
  if (dataset === undefined || table === undefined) {
    return 'write DATASET.TABLE, PROJECT.DATASET.TABLE or PROJECT:DATASET.TABLE';
  }
  if (project !== undefined && !PROJECT.test(project)) return `"${project}" is no project id`;
  if (!DATASET.test(dataset)) return 'a dataset is named with up to 1,024 letters, digits and "_"';
  if (dataset.toLowerCase() === RESERVED) return `the dataset ${RESERVED} is Headgate's own`;
  if (!TABLE.test(table) || Buffer.byteLength(table) > 1024) {
    return 'a table is named with up to 1,024 bytes of letters, digits, "_", "-" and spaces';
  }
  if (partition !== undefined && !isPartition(partition)) {
    return 'a partition is a date: $YYYY, $YYYYMM, $YYYYMMDD or $YYYYMMDDHH';
  }
  return { project, dataset, table, partition };
}

const complaint = (spec: string, fault: string) =>
  `${JSON.stringify(spec.slice(0, 100))} does not name a table: ${fault}.`;

export function parseTableName(spec: string): TableName {
  const name = read(spec);
  if (typeof name === 'string') throw new HeadgateError('invalid_table', complaint(spec, name));
  return name;
}

export function datasetOf({ project, dataset }: TableName): Resource {
  return { kind: 'dataset', name: project === undefined ? dataset : `${project}:${dataset}` };
}

export function formatTableName(name: TableName): string {
  const partition = name.partition === undefined ? '' : `$${name.partition}`;
  return `${datasetOf(name).name}.${name.table}${partition}`;
}

/** A param that names a table, such as `Books.counts` or `my-project:Books.counts`. */
export function tableSpec(): z.ZodString {
  return z
    .string()
    .superRefine((spec, context) => {
      const name = read(spec);
      if (typeof name === 'string') context.addIssue(complaint(spec, name));
    })
    .meta({ format: 'table' });
}
