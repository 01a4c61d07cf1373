import type { z } from 'zod';
import { messageOf } from '../../../model/errors.js';
import { Unfit } from './batch-builder.js';
import { parseDate } from './dates.js';
import { coreOf } from './schemas.js';

/** A string, which is passed over, or a number. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** Converts a parsed value. `exact` is the same value with its numbers as they were written. */
type Revive = (value: unknown, exact: unknown) => unknown;

/** Parses JSON for a schema, making the bigints and dates that it asks for and JSON lacks. */
export function jsonParser(schema: z.core.$ZodType): (text: string) => unknown {
  const revive = reviverOf(schema, []);
  return (text) => {
    try {
      const value: unknown = JSON.parse(text);
      if (!revive) return value;
      return revive(value, /\d{16}/.test(text) ? JSON.parse(withNumbersQuoted(text)) : value);
    } catch (error) {
      return new Unfit(`not valid JSON: ${messageOf(error)}`);
    }
  };
}

function withNumbersQuoted(json: string): string {
  return json.replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : `"${token}"`));
}

/** Undefined where there is nothing to convert. `above` ends the descent into a recursive schema. */
function reviverOf(schema: z.core.$ZodType, above: readonly unknown[]): Revive | undefined {
  const core = coreOf(schema);
  if (above.includes(core)) return (value, exact) => (reviverOf(schema, []) ?? same)(value, exact);
  const inner = (child: z.core.$ZodType) => reviverOf(child, [...above, core]);
  switch (core.type) {
    case 'bigint':
      return (value, exact) => {
        const digits = typeof exact === 'number' ? String(exact) : exact;
        return typeof digits === 'string' && /^-?\d{1,100}$/.test(digits) ? BigInt(digits) : value;
      };
    case 'date':
      return (value) => (typeof value === 'string' ? (parseDate(value) ?? value) : value);
    case 'array':
    case 'record': {
      const revive = inner(core.type === 'array' ? core.element : core.valueType);
      return revive && inPlace(() => revive);
    }
    case 'object': {
      const fields = new Map(Object.entries(core.shape).map(([key, field]) => [key, inner(field)]));
      return [...fields.values()].some(Boolean) ? inPlace((key) => fields.get(key)) : undefined;
    }
    default:
      return undefined;
  }
}

const same: Revive = (value) => value;

function inPlace(reviverFor: (key: string) => Revive | undefined): Revive {
  return (value, exact) => {
    if (typeof value !== 'object' || value === null) return value;
    const [fields, exactFields] = [value, exact] as [Fields, Fields];
    for (const key of Object.keys(fields)) {
      const revive = reviverFor(key);
      if (revive) fields[key] = revive(fields[key], exactFields[key]);
    }
    return value;
  };
}

type Fields = Record<string, unknown>;

/** JSON text, with bigints as strings. What `JSON.stringify` would quietly lose is unfit. */
export function printJson(value: unknown): string | Unfit {
  try {
    const text = JSON.stringify(value, keepingAll) as string | undefined;
    return text ?? new Unfit(`JSON cannot hold ${typeof value}`);
  } catch (error) {
    return new Unfit(messageOf(error));
  }
}

function keepingAll(this: Fields, key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  let lost: string | undefined;
  if (typeof value === 'number' && !Number.isFinite(value)) lost = String(value);
  else if (value instanceof Map || value instanceof Set) lost = `a ${value.constructor.name}`;
  else if (value === null && this[key] instanceof Date) lost = 'an invalid date';
  if (lost !== undefined) throw new Error(`${key && `${key}: `}JSON cannot hold ${lost}`);
  return value;
}
