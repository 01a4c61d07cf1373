import { z } from 'zod';
import { invalidPipeline } from '../../../model/errors.js';
import { MAX_DEPTH } from './damage.js';
import { MAX_DECIMAL_DIGITS, type TimeDigits } from './logical-values.js';
import { definitionOf, formatOf, type Schema } from './zod-parts.js';

/** What a zod schema says about storage, in terms that Avro and Parquet share. */
export type FieldType =
  | { readonly kind: 'boolean' | 'int' | 'long' | 'double' | 'string' | 'bytes' | 'date' }
  | { readonly kind: 'timestamp'; readonly digits: TimeDigits }
  | DecimalType
  | { readonly kind: 'nullable' | 'list'; readonly of: FieldType }
  | { readonly kind: 'map'; readonly key: FieldType; readonly of: FieldType }
  | { readonly kind: 'union'; readonly options: readonly { schema: Schema; type: FieldType }[] }
  | RecordType;

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export interface RecordType {
  readonly kind: 'record';
  readonly fields: readonly { readonly name: string; readonly type: FieldType }[];
}

const decimals = z.registry<{ precision: number; scale: number }>();

/**
 * An exact number as text, such as `'19.99'`, with at most `precision` digits of which `scale`
 * follow the point. Avro and Parquet files store it as a decimal.
 */
export function decimal(precision: number, scale: number): z.ZodString {
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  if (!whole || scale < 0 || precision < Math.max(scale, 1) || precision > MAX_DECIMAL_DIGITS) {
    throw invalidPipeline(
      `decimal(${precision}, ${scale}) needs a precision from 1 to ${MAX_DECIMAL_DIGITS} and a scale from 0 to the precision.`,
    );
  }
  const before = precision === scale ? '0' : `\\d{1,${precision - scale}}`;
  const pattern = new RegExp(`^-?${before}(\\.(?=\\d)\\d{0,${scale}}0*)?$`);
  const message = `expected a decimal with at most ${precision - scale} digits before the point and ${scale} after it`;
  return z.string().regex(pattern, message).register(decimals, { precision, scale });
}

export function cannotStore(path: readonly string[], why: string): Error {
  const subject = path.length === 0 ? 'The schema' : `The field "${path.join('.')}"`;
  return invalidPipeline(`${subject} cannot be written: ${why}.`);
}

export function fieldTypeOf(schema: Schema, path: readonly string[] = []): FieldType {
  if (path.length > MAX_DEPTH) {
    throw cannotStore(path.slice(0, 1), `it contains itself, or nests past ${MAX_DEPTH} levels`);
  }
  const definition = definitionOf(schema);
  const format = formatOf(schema);
  switch (definition.type) {
    case 'boolean':
      return { kind: 'boolean' };
    case 'bigint':
      return { kind: 'long' };
    case 'number':
      if (format === 'int32') return { kind: 'int' };
      return { kind: format === 'safeint' || format === 'uint32' ? 'long' : 'double' };
    case 'nan':
      return { kind: 'double' };
    case 'date':
      return { kind: 'timestamp', digits: 3 };
    case 'string':
    case 'template_literal':
      return textType(schema);
    case 'enum':
    case 'literal':
      return constantType([...(schema._zod.values ?? [])], path);
    case 'optional':
    case 'nullable':
      return nullable(fieldTypeOf(definition.innerType, path));
    case 'default':
    case 'prefault':
    case 'nonoptional':
    case 'readonly':
      return fieldTypeOf(definition.innerType, path);
    case 'array':
      return { kind: 'list', of: fieldTypeOf(definition.element, [...path, 'element']) };
    case 'map':
    case 'record':
      return {
        kind: 'map',
        key: definition.type === 'map' ? fieldTypeOf(definition.keyType, path) : { kind: 'string' },
        of: fieldTypeOf(definition.valueType, [...path, 'value']),
      };
    case 'object':
      return {
        kind: 'record',
        fields: Object.entries(definition.shape).map(([name, field]) => ({
          name,
          type: fieldTypeOf(field, [...path, name]),
        })),
      };
    case 'union':
      return unionType(definition.options, path);
    default:
      if (schema._zod.bag.Class === Uint8Array) return { kind: 'bytes' };
      throw cannotStore(path, `a zod "${definition.type}" does not say what to store`);
  }
}

function textType(schema: Schema): FieldType {
  const digits = decimals.get(schema);
  if (digits) return { kind: 'decimal', ...digits };
  if (formatOf(schema) === 'date') return { kind: 'date' };
  if (!(schema instanceof z.ZodISODateTime)) return { kind: 'string' };
  const { precision, local } = schema._zod.def;
  // Text that may or may not have a zone fits no one kind of timestamp.
  if (local) return { kind: 'string' };
  return { kind: 'timestamp', digits: (precision ?? 6) > 6 ? 9 : 6 };
}

function constantType(values: readonly unknown[], path: readonly string[]): FieldType {
  if (values.every((value) => typeof value === 'string')) return { kind: 'string' };
  if (values.every((value) => typeof value === 'boolean')) return { kind: 'boolean' };
  if (values.every((value) => Number.isSafeInteger(value))) return { kind: 'long' };
  if (values.every((value) => typeof value === 'number')) return { kind: 'double' };
  throw cannotStore(path, 'its values must be all text, all booleans or all numbers');
}

function nullable(type: FieldType): FieldType {
  return type.kind === 'nullable' ? type : { kind: 'nullable', of: type };
}

function unionType(schemas: readonly Schema[], path: readonly string[]): FieldType {
  const options = schemas
    .filter((schema) => definitionOf(schema).type !== 'null')
    .map((schema) => ({ schema, type: fieldTypeOf(schema, path) }));
  const [first] = options;
  const alike = new Set(options.map(({ type }) => JSON.stringify(type))).size === 1;
  const type: FieldType = first && alike ? first.type : { kind: 'union', options };
  return options.length < schemas.length ? nullable(type) : type;
}
