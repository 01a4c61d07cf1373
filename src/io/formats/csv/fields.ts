import type { z } from 'zod';
import { Unfit } from '../text/batch-builder.js';
import { parseDate } from '../text/dates.js';
import { jsonParser } from '../text/json.js';
import { coreOf, layersOf, type Definition } from '../text/schemas.js';
import { respell, shortDecimal, type DecimalMark } from './numbers.js';

/** Gives the value of a cell, or an `Unfit`. */
export type Convert = (text: string) => unknown;

/** One property of the row's schema. */
export interface Field {
  readonly name: string;
  readonly type: Definition['type'];
  /** Whether the file must have a column for it. */
  readonly required: boolean;
  /** Whether a converted cell is sure to pass the schema unchanged, so that zod need not run. */
  readonly plain: boolean;
  readonly converter: (decimal: DecimalMark | null) => Convert;
}

const SCALARS = new Set(['string', 'number', 'bigint', 'boolean', 'date']);
const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

export function fieldsOf(schema: z.ZodObject): Field[] {
  return Object.entries<z.core.$ZodType>(schema.shape).map(([name, property]) => {
    const layers = layersOf(property);
    const { type } = coreOf(property);
    const required = property._zod.optin === undefined;
    const nullable = layers.some((layer) => layer.type === 'nullable');
    const isPlain = (layer: Definition) =>
      !layer.checks?.length &&
      !('check' in layer) &&
      (SCALARS.has(layer.type) || layer.type === 'optional' || layer.type === 'nullable');

    const converter = (decimal: DecimalMark | null): Convert => {
      const convert = converterOf(property, decimal);
      if (required && !nullable) return convert;
      const empty = nullable ? null : undefined;
      return (text) => (text === '' ? empty : convert(text));
    };
    return { name, type, required, plain: layers.every(isPlain), converter };
  });
}

export function isNumeric({ type }: Field): boolean {
  return type === 'number' || type === 'bigint';
}

/** Whether a column's name would be no value for it, which tells a header from a row. */
export function isTyped(field: Field): boolean {
  return isNumeric(field) || field.type === 'boolean' || field.type === 'date';
}

const asText: Convert = (text) => text;

function converterOf(schema: z.core.$ZodType, decimal: DecimalMark | null): Convert {
  const core = coreOf(schema);
  switch (core.type) {
    case 'number':
      return numberConverter(decimal);
    case 'bigint':
      return (text) => {
        const digits = spelling(text, decimal);
        if (digits instanceof Unfit) return digits;
        return /^[+-]?\d{1,100}$/.test(digits) ? BigInt(digits) : unfit(text, 'a whole number');
      };
    case 'boolean':
      return (text) => BOOLEANS.get(text.toLowerCase()) ?? unfit(text, 'true or false');
    case 'date':
      return (text) => parseDate(text) ?? unfit(text, 'a date in the form 2024-01-31T09:30:00Z');
    case 'literal':
    case 'enum': {
      const values = new Map([...(schema._zod.values ?? [])].map((one) => [String(one), one]));
      return (text) => values.get(text) ?? text;
    }
    case 'object':
    case 'array':
    case 'record':
    case 'tuple':
      return jsonParser(schema);
    default:
      return asText;
  }
}

function numberConverter(decimal: DecimalMark | null): Convert {
  const markCode = decimal?.charCodeAt(0) ?? -1;
  return (text) => {
    const short = shortDecimal(text, markCode);
    if (!Number.isNaN(short)) return short;
    const spelled = spelling(text, decimal);
    if (spelled instanceof Unfit) return spelled;
    const value = Number(spelled);
    if (/^[+-]?\d+$/.test(spelled) && !Number.isSafeInteger(value)) {
      return unfit(text, 'small enough to be exact; read it as z.bigint()');
    }
    return Number.isFinite(value) ? value : unfit(text, 'a finite number');
  };
}

function spelling(text: string, decimal: DecimalMark | null): string | Unfit {
  const [withPoint, withComma] = [respell(text, '.'), respell(text, ',')];
  const either = withPoint ?? withComma;
  if (either === undefined) return unfit(text, 'a number');
  if (decimal !== null) {
    const spelled = decimal === '.' ? withPoint : withComma;
    return (
      spelled ?? unfit(text, `a number with "${decimal}" as its decimal mark; see \`decimal\``)
    );
  }
  if (withComma === undefined || withComma === either) return either;
  return new Unfit(`"${text}" could be ${either} or ${withComma}; set \`decimal\` to "." or ","`);
}

function unfit(text: string, wanted: string): Unfit {
  return new Unfit(
    `${text === '' ? 'an empty field' : JSON.stringify(text.slice(0, 60))} is not ${wanted}`,
  );
}
