import { ByteWriter, ParquetWriter, type ColumnSource, type SchemaElement } from 'hyparquet-writer';
import type { FileWriter } from '../../files/file-system.js';
import type { Encoder } from '../../files/format.js';
import { compressors } from '../binary/compression.js';
import { MEBIBYTE } from '../binary/damage.js';
import type { RecordType } from '../binary/field-type.js';
import { isFields, type Fields } from '../binary/plain-data.js';
import { rowStorer, weightOf, type Layout } from '../binary/write-rows.js';

const CODEC_NAMES = { none: 'UNCOMPRESSED', snappy: 'SNAPPY', gzip: 'GZIP', zstd: 'ZSTD' } as const;

export type ParquetCodec = keyof typeof CODEC_NAMES;

/** Rows wait in memory until their row group is full. */
const ROW_GROUP_WEIGHT = 16 * MEBIBYTE;

export async function open(
  output: FileWriter['write'],
  layout: Layout,
  schema: SchemaElement[],
  codec: ParquetCodec,
): Promise<Encoder<unknown>> {
  const store = rowStorer(layout);
  const { fields } = layout.type as RecordType;
  const written = new ByteWriter();
  const parquet = new ParquetWriter({
    writer: written,
    schema,
    codec: CODEC_NAMES[codec],
    compressors: { [CODEC_NAMES[codec]]: await compressors[codec]() },
  });
  let rows: Fields[] = [];
  let weight = 0;

  /** The writer's `offset` goes on counting the file's bytes, while its buffer starts over. */
  async function drain() {
    const bytes = written.getBytes().slice();
    written.index = 0;
    await output(bytes);
  }

  async function writeRowGroup() {
    if (rows.length === 0) return;
    const columnData = fields.map(({ name }) => columnOf(name, rows));
    await parquet.write({ columnData, rowGroupSize: rows.length });
    rows = [];
    weight = 0;
    await drain();
  }

  return {
    async write(batch, reject) {
      for (const row of store(batch, reject)) {
        rows.push(row as Fields);
        weight += weightOf(row);
        if (weight >= ROW_GROUP_WEIGHT) await writeRowGroup();
      }
    },
    async end() {
      await writeRowGroup();
      await parquet.finish();
      await drain();
    },
  };
}

function columnOf(name: string, rows: readonly Fields[]): ColumnSource {
  const data = rows.map((row) => row[name]);
  // The writer's dictionaries take -0 for 0.
  return { name, data, encoding: holdsNegativeZero(data) ? 'PLAIN' : undefined };
}

function holdsNegativeZero(stored: unknown): boolean {
  if (typeof stored !== 'object') return Object.is(stored, -0);
  if (Array.isArray(stored)) return stored.some(holdsNegativeZero);
  return isFields(stored) && Object.values(stored).some(holdsNegativeZero);
}
