import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { decimal } from '../../../../src/io/formats/binary.js';
import { readSource } from '../../../support/context.js';
import { fileOf, Order, orders, rowFormats, splitAt, written } from './support.js';

/** A random schema, with a way to make values of it. */
const { field } = fc.letrec<{ field: [z.ZodType, fc.Arbitrary<unknown>] }>((tie) => ({
  field: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom<[z.ZodType, fc.Arbitrary<unknown>]>(
      [z.boolean(), fc.boolean()],
      [z.int32(), fc.integer()],
      [z.int(), fc.maxSafeInteger()],
      [z.bigint(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
      [
        z.number(),
        fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(0, -0)),
      ],
      [z.string(), fc.string({ unit: 'binary' })],
      [z.instanceof(Uint8Array), fc.uint8Array()],
      [z.date(), fc.date({ noInvalidDate: true })],
      [decimal(20, 0), fc.bigInt(1n - 10n ** 20n, 10n ** 20n - 1n).map(String)],
    ),
    tie('field').map(([schema, values]) => [schema.nullable(), fc.option(values, { freq: 2 })]),
    tie('field').map(([schema, values]) => [z.array(schema), fc.array(values, { maxLength: 3 })]),
    tie('field').map(([schema, values]) => [
      z.map(z.string(), schema),
      fc.array(fc.tuple(fc.string(), values), { maxLength: 3 }).map((entries) => new Map(entries)),
    ]),
    fc
      .tuple(tie('field'), tie('field'))
      .map(([a, b]) => [
        z.object({ a: a[0], b: b[0] }),
        fc.tuple(a[1], b[1]).map(([a, b]) => ({ a, b })),
      ]),
  ) as fc.Arbitrary<[z.ZodType, fc.Arbitrary<unknown>]>,
}));

describe.each(rowFormats)('$name', ({ rows, files, codecs }) => {
  test.each(codecs)('keeps every kind of field with codec %s', async (codec) => {
    const { file, rejects, output } = await written(
      (at) => files(at, { schema: Order, codec }),
      orders,
    );
    expect([rejects, output.rows]).toEqual([[], 3]);
    expect((await readSource(rows(file))).values).toStrictEqual(orders);
    expect((await readSource(rows(file, { schema: Order }))).values).toStrictEqual(orders);
  });

  test('keeps random values of random schemas', async () => {
    const tables = field.chain(([schema, values]) =>
      fc.tuple(
        fc.constant(z.object({ value: schema })),
        fc.array(values, { maxLength: 40, size: 'max' }),
      ),
    );
    const property = fc.asyncProperty(tables, async ([schema, values]) => {
      const table = values.map((value) => ({ value }));
      const { file } = await written((at) => files(at, { schema }), table);
      expect((await readSource(rows(file, { schema }))).values).toStrictEqual(table);
    });
    await fc.assert(property, { seed: 4, numRuns: 120 });
  });

  test('keeps floats that JSON lacks, and the sign of zero', async () => {
    const table = Array.from({ length: 400 }, (_, n) => ({ x: [0, -0, NaN, Infinity][n % 4] }));
    const schema = z.object({
      x: z.union([z.number(), z.nan(), z.literal([Infinity, -Infinity])]),
    });
    const { file } = await written((at) => files(at, { schema }), table);
    expect((await readSource(rows(file, { schema }))).values).toStrictEqual(table);
  });

  test('keeps nanoseconds, and moves an offset to UTC', async () => {
    const schema = z.object({ at: z.iso.datetime({ precision: 9, offset: true }) });
    const table = [{ at: '1970-01-01T01:59:59.999999999+02:00' }];
    const { file } = await written((at) => files(at, { schema }), table);
    expect((await readSource(rows(file))).values).toEqual([
      { at: '1969-12-31T23:59:59.999999999Z' },
    ]);
  });

  test('writes a valid file of no rows', async () => {
    const { file } = await written((at) => files(at, { schema: Order }), []);
    expect((await readSource(rows(file), splitAt(10))).values).toEqual([]);
  });

  test('writes gzip around a file, and reads it whatever the name', async () => {
    const packed = await written((at) => files(at, { schema: Order, gzip: true }), orders);
    expect([packed.file.slice(-3), packed.bytes[0]]).toEqual(['.gz', 0x1f]);
    const plain = await written((at) => files(at, { schema: Order }), orders);
    for (const file of [packed.file, fileOf(gzipSync(plain.bytes)), fileOf(plain.bytes, 'a.gz')]) {
      expect((await readSource(rows(file), splitAt(100))).values).toStrictEqual(orders);
    }
  });

  test('splits a large file, and reads each row once', async () => {
    const table = Array.from({ length: 400 }, (_, id) => ({ id, text: `${id}`.padEnd(100_000) }));
    const schema = z.object({ id: z.int(), text: z.string() });
    const { file, bytes } = await written((at) => files(at, { schema, codec: 'snappy' }), table);
    const source = rows(file, { schema: schema.pick({ id: true }) });
    const { values, parts } = await readSource(source, splitAt(Math.ceil(bytes.length / 5)));
    expect(parts.length).toBeGreaterThan(2);
    expect(values.map(({ id }) => id).sort((a, b) => a - b)).toEqual(table.map(({ id }) => id));
  });
});
