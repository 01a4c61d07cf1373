// Between a JSON Schema, the text in a form, and the values in a request. The service checks the
// values, so text that does not fit its type is sent as it is and comes back with the real reason.
import type { JsonSchema } from '../api/types.js';
import { asText } from '../format.js';

export interface Field {
  readonly name: string;
  /** As the service names it in an issue, such as `params.input`. */
  readonly path: string;
  readonly kind: 'text' | 'number' | 'switch' | 'choice' | 'list' | 'json';
  readonly schema: JsonSchema;
  readonly required: boolean;
  readonly nullable: boolean;
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

const isNumeric = (schema?: JsonSchema) => schema?.type === 'number' || schema?.type === 'integer';

/** The schema less null, if it allows null and one other type. That type decides the control. */
function besidesNull(schema: JsonSchema): JsonSchema | undefined {
  const { anyOf, type = [] } = schema;
  const choices = anyOf ?? [type].flat().map((type) => ({ type }));
  const [only, ...more] = choices.filter(({ type }) => type !== 'null');
  return only && more.length === 0 && choices.length === 2 ? { ...schema, ...only } : undefined;
}

function kindOf(schema: JsonSchema): Field['kind'] {
  const { type, items } = schema;
  // Without a default there is a third state, which a checkbox cannot show.
  if (type === 'boolean') return typeof schema.default === 'boolean' ? 'switch' : 'choice';
  if (schema.enum) return 'choice';
  if (type === 'string') return 'text';
  if (isNumeric(schema)) return 'number';
  return type === 'array' && (items?.type === 'string' || isNumeric(items)) ? 'list' : 'json';
}

export function fieldsOf(group: string, { properties = {}, required = [] }: JsonSchema): Field[] {
  return Object.entries(properties).map(([name, given]) => {
    const notNull = besidesNull(given);
    const schema = notNull ?? given;
    return {
      name,
      path: `${group}.${name}`,
      kind: kindOf(schema),
      schema,
      required: required.includes(name) && schema.default === undefined,
      nullable: notNull !== undefined,
    };
  });
}

export const choicesOf = ({ schema }: Field): readonly unknown[] => schema.enum ?? [true, false];

/** What a control holds for a value. */
export function textOf({ kind }: Field, value: unknown): string {
  if (value === undefined || (value === null && kind !== 'json')) return '';
  if (kind === 'list' && Array.isArray(value)) return value.map(asText).join('\n');
  return kind === 'text' || kind === 'number' ? asText(value) : JSON.stringify(value);
}

function numberOrText(text: string): number | string {
  return NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Undefined leaves the field to its default. Throws a `SyntaxError` for broken JSON. */
function valueOf(field: Field, text: string): unknown {
  const { kind, schema, required, nullable } = field;
  const needsValue = required || (schema.default ?? null) !== null;
  if (text === '' && nullable && needsValue) return null;
  if (text === textOf(field, schema.default)) return undefined;
  if (kind === 'text') return text;
  if (kind === 'list') {
    const lines = text.split('\n').filter((line) => line.trim() !== '');
    return isNumeric(schema.items) ? lines.map(numberOrText) : lines;
  }
  if (text.trim() === '') return undefined;
  return kind === 'number' ? numberOrText(text) : JSON.parse(text);
}

export interface Reading {
  /** Those that differ from their defaults. */
  readonly values: Record<string, unknown>;
  readonly unreadable: readonly Field[];
}

export function readFields(fields: readonly Field[], textIn: (field: Field) => string): Reading {
  const entries: [string, unknown][] = [];
  const unreadable: Field[] = [];
  for (const field of fields) {
    try {
      const value = valueOf(field, textIn(field));
      if (value !== undefined) entries.push([field.name, value]);
    } catch {
      unreadable.push(field);
    }
  }
  return { values: Object.fromEntries(entries), unreadable };
}

/** An issue in `params.tags.2` belongs to the field `params.tags`. */
export const isAbout = ({ path }: Field, issue: { path: string }): boolean =>
  issue.path === path || issue.path.startsWith(`${path}.`);
