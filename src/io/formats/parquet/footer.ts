import type { ColumnChunk, FileMetaData, RowGroup } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import type { InputFile } from '../../files/input-file.js';
import { claimed, unreadableFile, Unsupported } from '../binary/damage.js';

/** A Parquet file is read from its end, and then by ranges. */
export type Seekable = Pick<InputFile, 'path' | 'size' | 'bytes'>;

/** The footer's length, and "PAR1". */
const TRAILER_BYTES = 8;
/** Enough for most footers, which saves a second request. */
const FIRST_READ_BYTES = 64 * 1024;

export async function readFooter(file: Seekable): Promise<FileMetaData> {
  const last = (length: number) => file.bytes(Math.max(file.size - length, 0), file.size);
  let offset = Math.max(file.size - TRAILER_BYTES, 0);
  try {
    const tail = await last(FIRST_READ_BYTES);
    const magic = tail.subarray(-4).toString('latin1');
    if (magic === 'PARE') throw new Unsupported('it is encrypted');
    if (magic !== 'PAR1' || tail.length < TRAILER_BYTES) {
      throw new Error(file.size === 0 ? 'it is empty' : 'it does not end with "PAR1"');
    }
    const length = tail.readUInt32LE(tail.length - TRAILER_BYTES);
    if (length > offset) throw new Error('its footer is said to be larger than the file');
    offset -= claimed(length, 'the size of the footer');

    const bytes = length + TRAILER_BYTES <= tail.length ? tail : await last(length + TRAILER_BYTES);
    const footer = parquetMetadata(bytes, { geoparquet: false });
    const rows = footer.row_groups.reduce((sum, group) => sum + group.num_rows, 0n);
    if (rows !== footer.num_rows) {
      throw new Error(`its row groups hold ${rows} rows, not ${footer.num_rows}`);
    }
    return footer;
  } catch (error) {
    throw unreadableFile({ format: 'Parquet', file: file.path, offset }, error);
  }
}

/** Where a column chunk lies, and how it is packed. */
export function locate(chunk: ColumnChunk | undefined, file: Seekable) {
  if (chunk?.file_path) throw new Unsupported('its columns are kept in other files');
  if (chunk?.crypto_metadata) throw new Unsupported('a column is encrypted');
  if (!chunk?.meta_data) throw new Error('a row group lacks a column');
  const { dictionary_page_offset, data_page_offset, total_compressed_size, codec } =
    chunk.meta_data;
  // Some writers give 0 for "no dictionary".
  const start = Number(dictionary_page_offset || data_page_offset);
  const end = start + Number(total_compressed_size);
  if (!(start >= 0 && start <= end && end <= file.size)) {
    throw new Error('a column is said to lie outside the file');
  }
  return { start, end, codec };
}

export function storedBytes({ columns }: RowGroup): number {
  return columns.reduce(
    (sum, { meta_data }) => sum + Number(meta_data?.total_compressed_size ?? 0),
    0,
  );
}
