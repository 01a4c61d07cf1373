import type { SchemaElement } from 'hyparquet-writer';
import { cannotStore, type DecimalType, type FieldType } from '../binary/field-type.js';

type Details = Omit<SchemaElement, 'name'>;

const SIMPLE = {
  boolean: { type: 'BOOLEAN' },
  int: { type: 'INT32' },
  long: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  bytes: { type: 'BYTE_ARRAY' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
} satisfies Record<string, Details>;

const UNITS = { 3: 'MILLIS', 6: 'MICROS', 9: 'NANOS' } as const;

/** The schema for a file's footer, depth first. Refuses what Parquet cannot express. */
export function parquetSchemaOf(root: FieldType): SchemaElement[] {
  if (root.kind !== 'record') throw cannotStore([], 'a Parquet row is a z.object()');
  const [, ...columns] = describe([], root);
  return [{ name: 'schema', num_children: root.fields.length }, ...columns];
}

function describe(path: readonly string[], type: FieldType, optional = false): SchemaElement[] {
  const element = (details: Details): SchemaElement => ({
    name: path.at(-1) ?? '',
    repetition_type: optional ? 'OPTIONAL' : 'REQUIRED',
    ...details,
  });
  switch (type.kind) {
    case 'nullable':
      return describe(path, type.of, true);
    case 'union':
      throw cannotStore(path, 'Parquet has no unions; give each choice a nullable field');
    case 'timestamp': {
      const unit = UNITS[type.digits];
      return [
        element({
          type: 'INT64',
          converted_type: unit === 'NANOS' ? undefined : `TIMESTAMP_${unit}`,
          logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit },
        }),
      ];
    }
    case 'decimal':
      return [element(decimalDetails(type))];
    case 'list':
      return [
        element({ num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } }),
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        ...describe([...path, 'element'], type.of),
      ];
    case 'map':
      if (type.key.kind === 'nullable') throw cannotStore(path, "a map's key cannot be null");
      return [
        element({ num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } }),
        { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
        ...describe([...path, 'key'], type.key),
        ...describe([...path, 'value'], type.of),
      ];
    case 'record':
      if (type.fields.length === 0) throw cannotStore(path, 'Parquet needs at least one field');
      return [
        element({ num_children: type.fields.length }),
        ...type.fields.flatMap((field) => describe([...path, field.name], field.type)),
      ];
    default:
      return [element(SIMPLE[type.kind])];
  }
}

function decimalDetails({ precision, scale }: DecimalType): Details {
  const bits = (10n ** BigInt(precision) - 1n).toString(2).length + 1;
  return {
    type: 'FIXED_LEN_BYTE_ARRAY',
    type_length: Math.ceil(bits / 8),
    converted_type: 'DECIMAL',
    logical_type: { type: 'DECIMAL', precision, scale },
    precision,
    scale,
  };
}
