import { expect, test } from 'vitest';
import { z } from 'zod';
import type { JsonSchema } from '../../web/api/types.js';
import { fieldsOf, isAbout, readFields, textOf } from '../../web/pipeline/fields.js';

const params = z.object({
  name: z.string(),
  prefix: z.string().default('out'),
  note: z.string().nullable().default(null),
  size: z.int().default(600),
  limit: z.int().min(1).nullable().default(10),
  loud: z.boolean().default(false),
  header: z.boolean().optional(),
  level: z.literal([1, 2]).optional(),
  tags: z.array(z.string()).default(['a', 'b']),
  ports: z.array(z.int()).optional(),
  extra: z.json().optional(),
});
const fields = fieldsOf('params', z.toJSONSchema(params, { io: 'input' }) as JsonSchema);
const read = (texts) =>
  readFields(fields, (field) => texts[field.name] ?? textOf(field, field.schema.default));

test('gives each type its control', () => {
  expect(Object.fromEntries(fields.map(({ name, kind }) => [name, kind]))).toEqual({
    name: 'text',
    prefix: 'text',
    note: 'text',
    size: 'number',
    limit: 'number',
    loud: 'switch',
    header: 'choice',
    level: 'choice',
    tags: 'list',
    ports: 'list',
    extra: 'json',
  });
  expect(fields.filter(({ required }) => required).map(({ name }) => name)).toEqual(['name']);
});

test('an untouched form sends nothing', () => {
  expect(read({})).toEqual({ values: {}, unreadable: [] });
});

test('values come back from their text as they were', () => {
  const values = {
    name: ' 007 ',
    note: 'null',
    size: -3,
    limit: null,
    loud: true,
    header: false,
    level: 2,
    tags: ['1', 'x, y'],
    ports: [80, 443],
    extra: { a: [null] },
  };
  const texts = Object.fromEntries(
    fields
      .filter(({ name }) => name in values)
      .map((field) => [field.name, textOf(field, values[field.name])]),
  );
  expect(read(texts).values).toEqual(values);
});

test('an emptied text or list is sent empty, and an emptied number falls back', () => {
  expect(read({ prefix: '', tags: '\n', size: ' ' }).values).toEqual({ prefix: '', tags: [] });
});

test.each(['1,5', '0x10', '1e999', 'ten'])('%s is left for the service to refuse', (size) => {
  expect(read({ size }).values).toEqual({ size });
});

test('broken JSON is reported', () => {
  expect(read({ extra: '{a' }).unreadable).toMatchObject([{ name: 'extra' }]);
});

test('an issue belongs to its field, even from deep inside it', () => {
  const owners = (path: string) =>
    fields.filter((field) => isAbout(field, { path })).map(({ name }) => name);
  expect(['params.tags.1', 'params.size', 'params.sizes', 'params'].map(owners)).toEqual([
    ['tags'],
    ['size'],
    [],
    [],
  ]);
});
