import type { z } from 'zod';
import { Unfit } from '../text/batch-builder.js';
import { check } from '../text/schemas.js';
import type { Field } from './fields.js';
import type { DecimalMark } from './numbers.js';

/** How the cells of a record map to the fields of the schema. */
export interface Columns {
  /** Each field's column, or -1 for an optional field that the file lacks. */
  readonly indexes: readonly number[];
  /** How many columns the table has. Any cell past them must be empty. */
  readonly width: number;
}

/** Takes a record as the first `width` of `cells`. */
type MakeRow = (cells: readonly string[], width: number) => Record<string, unknown> | Unfit;

/** Converts records to the types that the fields take in. */
export function rowConverter(
  fields: readonly Field[],
  columns: Columns,
  decimal: DecimalMark | null,
): MakeRow {
  const present = fields
    .map((field, position) => ({ ...field, index: columns.indexes[position] ?? -1 }))
    .filter(({ index }) => index >= 0);
  const steps = present.map(({ name, index, converter }) => ({
    name,
    index,
    convert: converter(decimal),
  }));
  const least = Math.max(0, ...present.map(({ index, required }) => (required ? index + 1 : 0)));
  // Copying a template gives every row the same hidden class at once.
  const template = Object.fromEntries<unknown>(steps.map(({ name }) => [name, null]));

  return (cells, width) => {
    if (width !== columns.width && (width < least || hasSurplus(cells, width, columns.width))) {
      const found = width === 1 ? '1 field' : `${width} fields`;
      return new Unfit(`it has ${found}, not ${columns.width}; see \`separator\` and \`columns\``);
    }
    const row = { ...template };
    for (const { name, index, convert } of steps) {
      const value = convert(index < width ? (cells[index] as string) : '');
      if (value instanceof Unfit) return new Unfit(`${name}: ${value.reason}`);
      row[name] = value;
    }
    return row;
  };
}

function hasSurplus(cells: readonly string[], width: number, expected: number): boolean {
  for (let index = expected; index < width; index++) if (cells[index] !== '') return true;
  return false;
}

/** Adds zod's checks, defaults and transforms, if the schema has any. */
export function checked(convert: MakeRow, schema: z.ZodObject, fields: readonly Field[]): MakeRow {
  if (fields.every((field) => field.plain) && !schema.def.checks?.length) return convert;
  return (cells, width) => {
    const row = convert(cells, width);
    return row instanceof Unfit ? row : check(schema, row);
  };
}
