import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  avroFiles,
  avroRows,
  parquetFiles,
  parquetRows,
  tfRecordFiles,
  tfRecords,
} from '../../src/io/formats/binary.js';
import { fileOf, Order, orders, splitAt, writeSink } from '../io/formats/binary/support.js';
import { useBeamPython } from '../support/beam-python.js';
import { readSource, scratchFolder } from '../support/context.js';
import { run } from '../support/tools.js';

const script = join(import.meta.dirname, 'fixtures/beam_formats.py');
const digests = orders.map(({ digest }) => digest);
const rowsOf = (name: string) => (name.endsWith('.avro') ? avroRows : parquetRows);

/** Beam keeps no order. */
function expectSameElements(actual: unknown[], expected: unknown[]) {
  expect(actual).toHaveLength(expected.length);
  expect(new Set(actual)).toEqual(new Set(expected));
}

describe("Apache Beam's Python SDK", () => {
  const beam = useBeamPython();
  let folder: string;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'headgate-'));
    await run(beam.python, [script, 'write', folder]);
    return () => rmSync(folder, { recursive: true });
  });

  test.each([
    ...['null', 'deflate', 'snappy', 'zstandard'].map((codec) => `${codec}.avro`),
    ...['none', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4'].map((codec) => `${codec}.parquet`),
  ])('writes %s, which we read', async (name) => {
    for (const schema of [undefined, Order]) {
      const { values } = await readSource(
        rowsOf(name)(join(folder, name), { schema }),
        splitAt(300),
      );
      expectSameElements(values, orders);
    }
  });

  test.each(['uncompressed', 'gzip', 'deflate'])(
    'writes %s TFRecords, which we read',
    async (codec) => {
      const { values } = await readSource(tfRecords(join(folder, `${codec}.tfrecord`)));
      expectSameElements(values, digests);
    },
  );

  test.each([
    ['rare.avro', '1970-01-01T00:00:00.001'],
    ['rare.parquet', '1970-01-01T00:00:00.001'],
    ['int96.parquet', '1970-01-01T00:00:00.001000000Z'],
  ])('writes rarer types to %s, which we read', async (name, wall) => {
    expect((await readSource(rowsOf(name)(join(folder, name)))).values).toStrictEqual([
      {
        clock: '23:59:59.000001',
        wall,
        nanos: '1969-12-31T23:59:59.999999999Z',
        id: '00000000-0000-0000-0000-000000000001',
        half: 0.5,
        price: '-1.05',
      },
    ]);
  });

  test.each(['v1', 'v2', 'delta'])('we read many small %s pages from its Arrow', async (layout) => {
    const { values } = await readSource(parquetRows(join(folder, `pages-${layout}.parquet`)));
    expect(values).toStrictEqual(Array.from({ length: 500 }, () => orders).flat());
  });

  test('we check the checksums of its pages', async () => {
    const bytes = readFileSync(join(folder, 'pages-v1.parquet'));
    const file = fileOf(bytes.with(bytes.indexOf('Lima'), 0x4d));
    await expect(readSource(parquetRows(file))).rejects.toThrow('does not match its checksum');
  });

  test('reads what we write', async () => {
    const ours = scratchFolder();
    for (const codec of ['none', 'deflate', 'snappy', 'zstd'] as const) {
      await writeSink(avroFiles(join(ours, `avro-${codec}`), { schema: Order, codec }), orders);
    }
    for (const codec of ['none', 'snappy', 'gzip', 'zstd'] as const) {
      await writeSink(
        parquetFiles(join(ours, `parquet-${codec}`), { schema: Order, codec }),
        orders,
      );
    }
    for (const gzip of [false, true]) {
      await writeSink(tfRecordFiles(join(ours, `gzip-${gzip}`), { gzip }), digests);
    }

    const theirs = JSON.parse(await run(beam.python, [script, 'read', ours]));
    expect(Object.keys(theirs.files)).toHaveLength(10);
    for (const [name, rows] of Object.entries(theirs.files)) {
      expect(rows, name).toEqual(name.includes('tfrecord') ? theirs.digests : theirs.orders);
    }
  });
});
