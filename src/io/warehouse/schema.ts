import { HeadgateError } from '../../model/errors.js';
import { RESERVED } from './table-name.js';

/** Every spelling of a type, and the name that BigQuery's API gives it. */
const TYPES = {
  STRING: 'STRING',
  BYTES: 'BYTES',
  INTEGER: 'INTEGER',
  INT64: 'INTEGER',
  FLOAT: 'FLOAT',
  FLOAT64: 'FLOAT',
  NUMERIC: 'NUMERIC',
  DECIMAL: 'NUMERIC',
  BIGNUMERIC: 'BIGNUMERIC',
  BIGDECIMAL: 'BIGNUMERIC',
  BOOLEAN: 'BOOLEAN',
  BOOL: 'BOOLEAN',
  TIMESTAMP: 'TIMESTAMP',
  DATE: 'DATE',
  TIME: 'TIME',
  DATETIME: 'DATETIME',
  INTERVAL: 'INTERVAL',
  GEOGRAPHY: 'GEOGRAPHY',
  JSON: 'JSON',
  RECORD: 'RECORD',
  STRUCT: 'RECORD',
} as const;
const MODES = ['NULLABLE', 'REQUIRED', 'REPEATED'] as const;

export type TypeNames = typeof TYPES;
export type ColumnType = TypeNames[keyof TypeNames];
export type ScalarType = Exclude<ColumnType, 'RECORD'>;

/** A column as an author gives it, in the shape of BigQuery's JSON schemas. */
export interface Field {
  readonly name: string;
  readonly type: keyof TypeNames;
  readonly mode?: (typeof MODES)[number];
  /** The columns of a `RECORD`. */
  readonly fields?: readonly Field[];
  readonly description?: string;
}

/** Fields, or `'name:TYPE, name:TYPE:MODE, …'`. */
export type Schema = string | readonly Field[];

/** A checked field, with one spelling for everything. */
export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly mode: (typeof MODES)[number];
  readonly fields?: readonly Column[];
  readonly description?: string;
}

/** A field that no compiler has seen: from a string, a JSON file or a server. */
export interface LooseField {
  readonly name?: string;
  readonly type?: string;
  readonly mode?: string;
  readonly fields?: readonly LooseField[];
  readonly description?: string;
}

// BigQuery's limits.
const MAX_DEPTH = 15;
const MAX_COLUMNS = 10_000;
const NAME = /^[a-z_]\w{0,299}$/i;
const BANNED_PREFIX = new RegExp(
  `^(_TABLE_|_FILE_|_PARTITION|_ROW_TIMESTAMP|__ROOT__|_COLIDENTIFIER|${RESERVED})`,
  'i',
);

const invalid = (path: string, fault: string) =>
  new HeadgateError('invalid_schema', `column "${path}" ${fault}.`);

/** Brings fields to one spelling. It takes any name, as a table that exists may have. */
export function toColumns(fields: readonly LooseField[], parent = ''): Column[] {
  return fields.map(({ name = '', description, ...field }) => {
    const path = parent + name;
    const spelling = (field.type ?? '').toUpperCase();
    if (!Object.hasOwn(TYPES, spelling)) {
      const known = [...new Set(Object.values(TYPES))].join(', ');
      throw invalid(path, `has the type "${field.type ?? ''}", which is not one of ${known}`);
    }
    const type = TYPES[spelling as keyof TypeNames];
    const mode = MODES.find((known) => known === (field.mode || 'NULLABLE').toUpperCase());
    if (!mode) throw invalid(path, `has a mode that is not one of ${MODES.join(', ')}`);
    const inner = field.fields ?? [];
    if (type !== 'RECORD') {
      if (inner.length > 0) throw invalid(path, 'has `fields`, so its type must be RECORD');
      return { name, type, mode, description };
    }
    if (inner.length === 0) throw invalid(path, 'is a RECORD, so give it as a field with `fields`');
    if (path.split('.').length > MAX_DEPTH) throw invalid(path, `nests over ${MAX_DEPTH} records`);
    return { name, type, mode, description, fields: toColumns(inner, `${path}.`) };
  });
}

/** Returns how many columns there are, at all levels. */
function checkNames(columns: readonly Column[], parent = ''): number {
  const seen = new Set<string>();
  let count = columns.length;
  for (const { name, fields } of columns) {
    const path = parent + name;
    if (!NAME.test(name)) {
      throw invalid(path, 'needs a name of up to 300 letters, digits and "_", with no digit first');
    }
    if (BANNED_PREFIX.test(name)) throw invalid(path, 'starts with a reserved prefix');
    if (seen.has(name.toLowerCase())) throw invalid(path, 'is there twice (case does not count)');
    seen.add(name.toLowerCase());
    if (fields) count += checkNames(fields, `${path}.`);
  }
  return count;
}

function splitSchema(schema: string): LooseField[] {
  const entries = schema.split(',').filter((entry) => entry.trim() !== '');
  return entries.map((entry) => {
    const [name, type = 'STRING', ...mode] = entry.split(':').map((part) => part.trim());
    return { name, type, mode: mode.join(':') };
  });
}

export function parseSchema(schema: Schema): Column[] {
  const columns = toColumns(typeof schema === 'string' ? splitSchema(schema) : schema);
  const count = checkNames(columns);
  if (count === 0 || count > MAX_COLUMNS) {
    throw new HeadgateError('invalid_schema', `a schema has 1 to 10,000 columns, not ${count}.`);
  }
  return columns;
}

/** Column names are the same whatever their case, on both back ends. */
export function findColumn(columns: readonly Column[], name: string): Column | undefined {
  return columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}
