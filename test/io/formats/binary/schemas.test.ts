import { describe, expect, expectTypeOf, test } from 'vitest';
import { z } from 'zod';
import {
  avroFiles,
  avroRows,
  decimal,
  parquetFiles,
  parquetRows,
} from '../../../../src/io/formats/binary.js';
import { reject } from '../../../../src/model/rejects.js';
import type { Sink } from '../../../../src/model/sink.js';
import type { Source } from '../../../../src/model/source.js';
import { readSource, runContext } from '../../../support/context.js';
import { Order, orders, rowFormats, written } from './support.js';

const micros = z.iso.datetime();

describe.each(rowFormats)('$name', ({ rows, files }) => {
  async function reread(stored: z.ZodType, value: unknown, wanted: z.ZodType) {
    const { file } = await written(
      (at) => files(at, { schema: z.object({ v: stored }) }),
      [{ v: value }],
    );
    return readSource(rows(file, { schema: z.object({ v: wanted }) }));
  }

  test.each([
    ['a long as a number', z.bigint(), 2n ** 53n - 1n, z.number(), 2 ** 53 - 1],
    ['a long as a literal', z.bigint(), 2n, z.literal([1, 2]), 2],
    ['a long in a union', z.bigint(), 2n, z.union([z.string(), z.number()]), 2],
    ['an int as a bigint', z.int32(), 7, z.bigint(), 7n],
    ['a decimal as a number', decimal(9, 4), '-19.9', z.number(), -19.9],
    ['a decimal zero as a number', decimal(9, 4), '0', z.number(), 0],
    ['a whole decimal as a bigint', decimal(30, 2), `${2n ** 70n}`, z.bigint(), 2n ** 70n],
    ['a refined decimal', decimal(3, 2).describe('price').refine(Boolean), '1', z.string(), '1.00'],
    ['bytes as text', z.instanceof(Uint8Array), Buffer.from('é'), z.string(), 'é'],
    [
      'a time to the second',
      micros,
      '2024-01-01T00:00:10Z',
      z.iso.datetime({ precision: 0 }),
      '2024-01-01T00:00:10Z',
    ],
    [
      'a time to the minute',
      micros,
      '2024-01-01T00:00:00Z',
      z.iso.datetime({ precision: -1 }),
      '2024-01-01T00:00Z',
    ],
    ['a date as a Date', z.iso.date(), '1969-12-31', z.date(), new Date('1969-12-31')],
    ['whole milliseconds as a Date', micros, '1970-01-01T00:00:00.12Z', z.date(), new Date(120)],
    [
      'microseconds cut short',
      micros,
      '1969-12-31T23:59:59.999999Z',
      z.coerce.date(),
      new Date(-1),
    ],
    ['milliseconds as text', z.date(), new Date(1), z.string(), '1970-01-01T00:00:00.001Z'],
    ['null as absent', z.string().optional(), undefined, z.string().optional(), undefined],
    ['null as a default', z.int().nullable(), null, z.int().default(5), 5],
    ['null as null', z.int().nullable(), null, z.int().nullish(), null],
    [
      'a map as an object',
      z.record(z.string(), z.int()),
      { a: 1 },
      z.record(z.string(), z.int()),
      { a: 1 },
    ],
    ['through a transform', z.bigint(), 2n, z.int().transform((n) => n * 2), 4],
  ])('reads %s', async (_, stored, value, wanted, expected) => {
    expect((await reread(stored, value, wanted)).values).toEqual([{ v: expected }]);
  });

  test.each([
    [z.bigint(), 2n ** 53n + 1n, z.number(), 'v: a number cannot hold 9007199254740993 exactly'],
    [decimal(20, 2), '123456789012345678.91', z.number(), 'read it with decimal()'],
    [micros, '2024-01-01T00:00:00.000001Z', z.date(), 'v: a Date cannot hold 2024-01-01T'],
    [z.string(), '2023-02-29', z.date(), 'v: Invalid input'],
    [micros, '2024-01-01T00:00:00.0001Z', z.iso.datetime({ precision: 3 }), 'v: Invalid ISO'],
    [z.array(z.int().nullable()), [1, null], z.array(z.int()), 'v.1: Invalid input'],
    [z.int(), 1, z.int().transform(() => reject('not wanted')), 'not wanted'],
  ])('rejects on reading what would be changed (%#)', async (stored, value, wanted, reason) => {
    const { values, rejects } = await reread(stored, value, wanted);
    expect(values).toEqual([]);
    expect(rejects[0]?.reason).toContain(reason);
  });

  test('names the file and record of a reject, and of a row that a step may reject', async () => {
    const { file } = await written((at) => files(at, { schema: Order }), orders);
    const source = rows(file, { schema: z.object({ id: z.bigint(), note: z.string() }) });
    const { rejects, parts } = await readSource(source);
    expect(rejects).toEqual([
      {
        source: expect.stringContaining(`${file}: record 2`),
        reason: 'note: Invalid input: expected string, received null',
        row: expect.stringContaining('"id":"-9223372036854775808"'),
      },
    ]);
    const origins: unknown[] = [];
    for await (const batch of source.read(parts[0], runContext())) origins.push(batch.origin?.(1));
    expect(origins).toEqual([expect.stringContaining(`${file}: record 3`)]);
  });

  test("does not blame the file for an error in the schema's own code", async () => {
    const failing = z.int().transform(() => JSON.parse('{'));
    await expect(reread(z.int(), 1, failing)).rejects.toBeInstanceOf(SyntaxError);
  });

  test.each([
    [{ id: 2n ** 63n }, 'id: 9223372036854775808 does not fit in 64 bits'],
    [{ quantity: 1.5 }, 'quantity: Invalid input'],
    [{ total: '0.0000000001' }, 'total: expected a decimal with at most 29 digits'],
    [{ shipped: '2024-01-01T00:00:00.0000001Z' }, 'shipped: the time has more than 6 digits'],
    [{ placed: new Date(NaN) }, 'placed: Invalid input'],
    [{ tags: ['ok', '\ud83d'] }, 'tags.1: the text holds half of a character'],
    [{ customer: { name: '', addresses: [], vip: true } }, 'customer.vip: the schema has no such'],
  ])('rejects on writing %o, and keeps the rows around it', async (change, reason) => {
    const table = [orders[0], { ...orders[1], ...change }, orders[2]];
    const { file, rejects, output } = await written((at) => files(at, { schema: Order }), table);
    expect(rejects).toEqual([[1, expect.stringContaining(reason)]]);
    expect(output.rows).toBe(2);
    expect((await readSource(rows(file))).values).toEqual([orders[0], orders[2]]);
  });

  test('refuses, while the graph is built, what it cannot write', () => {
    const Tree = z.object({
      get children() {
        return z.array(Tree);
      },
    });
    expect(() => files('out', { schema: Tree })).toThrow(
      '"children" cannot be written: it contains itself',
    );
    expect(() => files('out', { schema: z.object({ a: z.object({ b: z.any() }) }) })).toThrow(
      '"a.b" cannot',
    );
    expect(() => files('out', { schema: Order, codec: 'lzo' as never })).toThrow(
      'codec must be one of',
    );
  });
});

test('each format refuses what only the other can express', () => {
  const union = z.object({ v: z.union([z.string(), z.int()]) });
  expect(() => parquetFiles('out', { schema: union })).toThrow('Parquet has no unions');
  expect(() => avroFiles('out', { schema: z.object({ 'a b': z.int() }) })).toThrow('an Avro name');
  expect(() => avroFiles('out', { schema: z.map(z.int(), z.int()) })).toThrow(
    "map's keys are text",
  );
  expect(() => avroFiles('out', { schema: z.union([z.date(), z.int()]) })).toThrow(
    'choices as "long"',
  );
  expect(() => decimal(2, 3)).toThrow('a scale from 0 to the precision');
});

test('the schema gives the type of the elements', () => {
  const Row = z.object({ id: z.bigint() });
  expectTypeOf(avroRows('in', { schema: Row })).toEqualTypeOf<Source<{ id: bigint }>>();
  expectTypeOf(parquetRows('in')).toEqualTypeOf<Source<Record<string, unknown>>>();
  expectTypeOf(parquetFiles('out', { schema: Row })).toEqualTypeOf<Sink<{ id: bigint }>>();
  expect(avroRows('in', { schema: Row }).description).toBe('Avro files in');
});
