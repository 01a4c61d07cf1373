import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jsonCell, timestampCell } from '../../../src/io/warehouse/cells.js';
import { Misfit } from '../../../src/io/warehouse/encode/misfit.js';
import { recordEncoder } from '../../../src/io/warehouse/encode/records.js';
import { parseSchema, type Schema } from '../../../src/io/warehouse/schema.js';

function encode(schema: Schema, row: unknown) {
  try {
    return recordEncoder(parseSchema(schema))(row);
  } catch (error) {
    if (error instanceof Misfit) return error.reason;
    throw error;
  }
}

const seeded = { seed: 1, numRuns: 300 };

describe('a staged value', () => {
  it.each([
    ['INTEGER', 5n, '5'],
    ['INTEGER', 2n ** 53n, '"9007199254740992"'],
    ['FLOAT', -0, '-0.0'],
    ['NUMERIC', 1e-7, '"0.0000001"'],
    ['NUMERIC', 1e21, '"1000000000000000000000"'],
    ['NUMERIC', '+01.500000000000', '"1.5"'],
    ['NUMERIC', '-0.0', '"0"'],
    ['BYTES', Uint8Array.of(1, 2, 3).subarray(1), '"AgM="'],
    ['TIMESTAMP', '2020-01-01 00:30:00 UTC', '"2020-01-01T00:30:00.000000Z"'],
    ['TIMESTAMP', '2020-01-01T00:30:00.123456000+0130', '"2019-12-31T23:00:00.123456Z"'],
    ['DATE', '2000-02-29', '"2000-02-29"'],
    [
      'JSON',
      { id: 2n ** 64n, at: new Date(0), no: undefined },
      '{"id":18446744073709551616,"at":"1970-01-01T00:00:00.000Z"}',
    ],
  ])('has one spelling: %s %o', (type, v, text) => {
    expect(encode(`v:${type}`, { v })).toBe(`{"v":${text}}`);
  });

  it.each<[string, unknown]>([
    ['STRING', 1],
    ['STRING', 'cut \ud83d'],
    ['INTEGER', '1'],
    ['INTEGER', 2 ** 53],
    ['INTEGER', 2n ** 63n],
    ['FLOAT', 1n],
    ['NUMERIC', 0.1 + 0.2],
    ['NUMERIC', '1e29'],
    ['NUMERIC', '1,5'],
    ['NUMERIC', ''],
    ['NUMERIC', NaN],
    ['BOOLEAN', 0],
    ['BYTES', 'AQ=='],
    ['TIMESTAMP', new Date(NaN)],
    ['TIMESTAMP', 1_600_000_000],
    ['TIMESTAMP', '2020-01-01T00:00:00.1234567Z'],
    ['TIMESTAMP', '0001-01-01T00:00:00+01:00'],
    ['DATE', '1900-02-29'],
    ['DATE', new Date(0)],
    ['TIME', '24:00:00'],
    ['DATETIME', '2020-01-01T00:00:00Z'],
    ['INTERVAL', '1 day'],
    ['GEOGRAPHY', '1, 2'],
    ['JSON', { x: NaN }],
    ['JSON', new Map()],
    ['JSON', JSON.parse('['.repeat(501) + ']'.repeat(501))],
    ['STRING:REPEATED', 'a'],
  ])('is refused rather than changed: %s (%#)', (type, v) => {
    expect(encode(`v:${type}`, { v })).toMatch(/^column "v" /);
  });

  it('is named by its whole path', () => {
    const fields = [{ name: 'b', type: 'STRING', mode: 'REPEATED' }] as const;
    const schema = [{ name: 'a', type: 'RECORD', mode: 'REPEATED', fields }] as const;
    expect(encode(schema, { a: [{}, { b: ['x', null] }] })).toBe(
      'column "a[1].b[1]" is null, which no item may be',
    );
    expect(encode(schema, ['x'])).toBe('the row must be an object, not a value of type Array');
  });

  it('reads back as it was', () => {
    const date = fc.date({
      min: new Date('0001-01-01'),
      max: new Date('9999-12-31'),
      noInvalidDate: true,
    });
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom('"', '\\', '\n', '1234567890123456789'),
        fc.string({ unit: 'binary' }),
      ),
    });
    const big = fc.bigInt({ min: 2n ** 53n });
    fc.assert(
      fc.property(text, date, big, (s, at, n) => {
        expect(
          jsonCell(encode('s, at:TIMESTAMP, j:JSON', { s, at, j: [-n, s, 0.1 + 0.2] })),
        ).toEqual({
          s,
          at: timestampCell(BigInt(at.getTime()) * 1000n),
          j: [-n, s, 0.1 + 0.2],
        });
      }),
      seeded,
    );
  });
});
