import type { DataReader, DecodedArray, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit, readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { Decompress } from '../binary/compression.js';
import { claimed, MAX_VALUES, Unsupported } from '../binary/damage.js';
import type { Leaf } from './shape.js';

/** A column's slots, each with two levels that place it in its row. Only full slots have values. */
export interface Page {
  readonly repetition: Uint8Array;
  readonly definition: Uint8Array;
  readonly values: DecodedArray;
  /** The values are indexes into the column's dictionary. */
  readonly indexed: boolean;
}

export function decodeDictionary(
  header: PageHeader,
  body: Uint8Array,
  { element }: Leaf,
  decompress: Decompress,
): DecodedArray {
  const count = slotCount(header.dictionary_page_header?.num_values ?? NaN);
  const reader = readerOf(unpack(body, header.uncompressed_page_size, decompress));
  return decodeValues(reader, 'PLAIN', count, element);
}

export function decodePage(
  header: PageHeader,
  body: Uint8Array,
  leaf: Leaf,
  decompress: Decompress,
): Page {
  const { data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
  const details = v2 ?? v1;
  if (details === undefined) throw new Error('a page has no header of a known kind');
  if (v1?.definition_level_encoding === 'BIT_PACKED' && leaf.definition > 0) {
    throw new Unsupported('its levels have the retired BIT_PACKED encoding');
  }
  const slots = slotCount(details.num_values);

  // Version 1 packs the levels together with the values; version 2 keeps them in front, unpacked.
  let reader = readerOf(v2 ? body : unpack(body, size, decompress));
  const repetition = decodeLevels(
    reader,
    slots,
    leaf.repetition,
    v2?.repetition_levels_byte_length,
  );
  const definition = decodeLevels(
    reader,
    slots,
    leaf.definition,
    v2?.definition_levels_byte_length,
  );
  if (v2 && v2.is_compressed !== false && size > reader.offset) {
    reader = readerOf(unpack(body.subarray(reader.offset), size - reader.offset, decompress));
  }

  let count = 0;
  for (let slot = 0; slot < slots; slot++) if (definition[slot] === leaf.definition) count++;
  const values = decodeValues(reader, details.encoding, count, leaf.element);
  return { repetition, definition, values, indexed: isIndexed(details.encoding) };
}

function slotCount(count: number): number {
  return claimed(count, 'the number of values in a page', MAX_VALUES);
}

function isIndexed(encoding: Encoding): boolean {
  return encoding === 'PLAIN_DICTIONARY' || encoding === 'RLE_DICTIONARY';
}

function unpack(body: Uint8Array, size: number, decompress: Decompress): Uint8Array {
  const bytes = decompress(body, claimed(size, 'the size of a page'));
  if (bytes.length !== size)
    throw new Error(`a page unpacks to ${bytes.length} bytes, not ${size}`);
  return bytes;
}

/** The decoders stop only at the end of the underlying buffer, so each page gets its own. */
function readerOf(bytes: Uint8Array): DataReader {
  const own = bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  return { view: new DataView(own.buffer), offset: 0 };
}

/** Runs are read into typed arrays, which a false run length cannot make grow. */
function decodeLevels(reader: DataReader, slots: number, max: number, length?: number): Uint8Array {
  const levels = new Uint8Array(slots);
  if (max > 0) readRleBitPackedHybrid(reader, 32 - Math.clz32(max), levels, length);
  else reader.offset += length ?? 0;
  return levels;
}

function decodeValues(
  reader: DataReader,
  encoding: Encoding,
  count: number,
  { type = 'BYTE_ARRAY', type_length: width }: SchemaElement,
): DecodedArray {
  if (count === 0) return [];
  const left = reader.view.byteLength - reader.offset;
  if (isIndexed(encoding)) {
    const indexes = new Uint32Array(count);
    const bits = reader.view.getUint8(reader.offset++);
    if (bits > 0) readRleBitPackedHybrid(reader, bits, indexes, left - 1);
    return indexes;
  }
  switch (encoding) {
    case 'PLAIN':
    case 'BYTE_STREAM_SPLIT': {
      const least = { BOOLEAN: 1 / 8, FIXED_LEN_BYTE_ARRAY: width }[type as string] ?? 4;
      if (count * least > left) throw new Error(`a page is too short for its ${count} values`);
      return encoding === 'PLAIN'
        ? readPlain(reader, type, count, width)
        : byteStreamSplit(reader, count, type, width);
    }
    case 'RLE': {
      const bits = new Uint8Array(count);
      readRleBitPackedHybrid(reader, 1, bits);
      return Array.from(bits, Boolean);
    }
    case 'DELTA_BINARY_PACKED': {
      const numbers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
      deltaBinaryUnpack(reader, count, numbers);
      return numbers;
    }
    case 'DELTA_LENGTH_BYTE_ARRAY':
    case 'DELTA_BYTE_ARRAY': {
      const arrays = new Array<Uint8Array>(count);
      (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(
        reader,
        count,
        arrays,
      );
      return arrays;
    }
    default:
      throw new Unsupported(`it uses the encoding ${encoding}`);
  }
}
