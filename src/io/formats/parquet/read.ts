import type { RowGroup } from 'hyparquet';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import type { Slice } from '../../files/format.js';
import type { InputFile } from '../../files/input-file.js';
import { ByteStream } from '../binary/byte-stream.js';
import { claimed, MEBIBYTE, unreadableFile, Unsupported } from '../binary/damage.js';
import type { LogicalValues } from '../binary/logical-values.js';
import { BATCH_ROWS, checkedRows, type Decoded } from '../binary/read-rows.js';
import { definitionOf, type Schema } from '../binary/zod-parts.js';
import { assemblerFor } from './assemble.js';
import type { Column } from './column.js';
import { locate, readFooter, storedBytes, type Seekable } from './footer.js';
import { MAX_HELD_BYTES, openColumns } from './row-group.js';
import { leavesOf, shapeOf, type RecordShape } from './shape.js';

const BATCH_BYTES = 4 * MEBIBYTE;

/** Whole row groups. Its start and end only say how much is stored in them. */
export interface RowGroups extends Slice {
  readonly first: number;
  readonly last: number;
}

export async function slice(file: InputFile, bytes: number): Promise<RowGroups[] | undefined> {
  if (await file.isGzip()) return undefined;
  const { row_groups: groups } = await readFooter(file);
  const slices: RowGroups[] = [];
  let end = 0;
  for (const [last, group] of groups.entries()) {
    const { start = 0, first = 0 } = slices.at(-1) ?? {};
    const begins = end;
    end += storedBytes(group);
    if (last > 0 && end - start <= bytes) slices[slices.length - 1] = { start, end, first, last };
    else slices.push({ start: begins, end, first: last, last });
  }
  return slices;
}

export function read(file: InputFile, slice: RowGroups | undefined, schema: Schema | undefined) {
  return checkedRows(schema, (values) => decodeGroups(file, slice, values, schema));
}

async function* decodeGroups(
  input: InputFile,
  slice: RowGroups | undefined,
  values: LogicalValues,
  schema: Schema | undefined,
): AsyncGenerator<Decoded> {
  let offset = 0;
  try {
    const file = !slice && (await input.isGzip()) ? await inflate(input) : input;
    const footer = await readFooter(file);
    const shape = wanted(shapeOf(parquetSchema(footer)), schema);
    const { first = 0, last = Infinity } = slice ?? {};

    let rowsBefore = 0;
    for (const [index, group] of footer.row_groups.entries()) {
      const count = claimed(Number(group.num_rows), 'the number of rows', Number.MAX_SAFE_INTEGER);
      if (index >= first && index <= last && count > 0) {
        offset = locate(group.columns[0], file).start;
        const columns = await openColumns(file, group, leavesOf(shape), values);
        const nextRow = assemblerFor(shape, (leaf) => columns.get(leaf) as Column);
        for (let done = 0, step = batchRows(group); done < count; done += step) {
          const rows = Array.from({ length: Math.min(step, count - done) }, nextRow);
          const number = rowsBefore + done + 1;
          yield { rows, source: (row) => `${file.path}: record ${number + row}` };
        }
        if ([...columns.values()].some((column) => !column.ended)) {
          throw new Error('a column is longer than its row group');
        }
      }
      rowsBefore += count;
    }
  } catch (error) {
    throw unreadableFile({ format: 'Parquet', file: input.path, offset }, error);
  }
}

/** An object schema would drop the columns it does not name, so they are not even fetched. */
function wanted(shape: RecordShape, schema: Schema | undefined): RecordShape {
  const definition = schema && definitionOf(schema);
  if (definition?.type !== 'object' || definition.catchall) return shape;
  const fields = shape.fields.filter(({ name }) => Object.hasOwn(definition.shape, name));
  // With no column to vouch for it, a damaged count of rows would go unnoticed.
  return fields.length > 0 ? { ...shape, fields } : shape;
}

/** Fewer rows where they are large, in bytes or in values. */
function batchRows({ num_rows, total_byte_size, columns }: RowGroup): number {
  const values = columns.reduce((sum, chunk) => sum + Number(chunk.meta_data?.num_values), 0);
  const weight = Number(total_byte_size) + 8 * values;
  const fitting = Math.floor((BATCH_BYTES * Number(num_rows)) / weight);
  return Math.min(fitting >= 1 ? fitting : 1, BATCH_ROWS);
}

/** Gzip around the whole file allows no seeking, so the file is held in memory. */
async function inflate(file: InputFile): Promise<Seekable> {
  const stream = new ByteStream(file.content());
  const tooLarge = await stream.hold(MAX_HELD_BYTES + 1).finally(() => stream.close());
  if (tooLarge) {
    throw new Unsupported(`it is gzip of over ${MAX_HELD_BYTES} bytes; unpack it first`);
  }
  const { held } = stream;
  return {
    path: file.path,
    size: held.length,
    bytes: (start, end) => Promise.resolve(held.subarray(start, end)),
  };
}
