import { crc32 } from '@node-rs/crc32';
import type { DecodedArray } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import type { Decompress } from '../binary/compression.js';
import { claimed, unreadableFile } from '../binary/damage.js';
import type { Convert } from './leaf-values.js';
import { decodeDictionary, decodePage, type Page } from './pages.js';
import type { Leaf } from './shape.js';

/** One column of one row group, as it is stored. */
export interface Chunk {
  readonly file: string;
  readonly offset: number;
  readonly bytes: Uint8Array;
  readonly leaf: Leaf;
  readonly decompress: Decompress;
  readonly convert: Convert;
}

const NO_PAGE: Page = {
  repetition: new Uint8Array(),
  definition: new Uint8Array(),
  values: [],
  indexed: false,
};

/** Walks a column's slots. Only the current page is unpacked, however large the row group. */
export class Column {
  readonly #chunk: Chunk;
  #position = 0;
  #page = NO_PAGE;
  #slot = 0;
  #value = 0;
  #dictionary: DecodedArray = [];
  /** The dictionary's values once converted, except objects, which rows must not share. */
  #converted: unknown[] = [];

  constructor(chunk: Chunk) {
    this.#chunk = chunk;
    this.#turnPage();
  }

  get ended(): boolean {
    return this.#page === NO_PAGE;
  }

  /** The levels of the current slot. Past the end they read as the start of an empty row. */
  get repetition(): number {
    return this.#page.repetition[this.#slot] ?? 0;
  }

  get definition(): number {
    return this.#page.definition[this.#slot] ?? 0;
  }

  /** Leaves the current slot. */
  skip(): void {
    if (this.ended) throw this.#disagrees();
    if (++this.#slot === this.#page.definition.length) this.#turnPage();
  }

  /** Takes the value of the current slot, and leaves it. */
  take(): unknown {
    const stored: unknown = this.#page.values[this.#value++];
    if (stored === undefined) throw this.#disagrees();
    const value = this.#page.indexed ? this.#lookUp(stored as number) : this.#chunk.convert(stored);
    this.skip();
    return value;
  }

  #lookUp(index: number): unknown {
    const known = this.#converted[index];
    if (known !== undefined) return known;
    const stored: unknown = this.#dictionary[index];
    if (stored === undefined) throw this.#disagrees();
    const value = this.#chunk.convert(stored);
    if (typeof value !== 'object') this.#converted[index] = value;
    return value;
  }

  #disagrees(): Error {
    return new Error(`the column "${this.#chunk.leaf.element.name}" lacks a value`);
  }

  #turnPage(): void {
    const { file, offset, bytes } = this.#chunk;
    this.#slot = this.#value = 0;
    this.#page = NO_PAGE;
    while (this.ended && this.#position < bytes.length) {
      const start = offset + this.#position;
      try {
        this.#readPage();
      } catch (error) {
        throw unreadableFile({ format: 'Parquet', file, offset: start }, error);
      }
    }
  }

  #readPage(): void {
    const { bytes, leaf, decompress } = this.#chunk;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const reader = { view, offset: this.#position };
    const header = parquetHeader(reader);
    this.#position = reader.offset + claimed(header.compressed_page_size, 'the size of a page');
    if (this.#position > bytes.length) throw new Error('a page runs past the end of its column');
    const body = bytes.subarray(reader.offset, this.#position);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(body)) {
      throw new Error('a page does not match its checksum');
    }

    if (header.type === 'DICTIONARY_PAGE') {
      this.#dictionary = decodeDictionary(header, body, leaf, decompress);
      this.#converted = new Array<unknown>(this.#dictionary.length);
    } else if (header.type !== 'INDEX_PAGE') {
      const page = decodePage(header, body, leaf, decompress);
      if (page.definition.length > 0) this.#page = page;
    }
  }
}
