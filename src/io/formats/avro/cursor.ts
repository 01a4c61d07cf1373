import { claimed } from '../binary/damage.js';

/** Nulls and empty records take no bytes, so the size of a block does not limit their number. */
const MAX_EMPTY_ITEMS = 2 ** 22;

/** More bytes are needed than the cursor has. */
export class OutOfBytes extends Error {
  constructor() {
    super('the data ends in the middle of a value');
  }
}

/** Reads Avro's primitive encodings from a buffer, and never past its end. */
export class Cursor {
  readonly bytes: Buffer;
  position = 0;
  /** How many records enclose the value being read. */
  depth = 0;
  #items = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** Steps over `length` bytes, and says where they start. */
  advance(length: number): number {
    const start = this.position;
    if (length < 0) throw new Error(`a length is given as ${length}`);
    if (length > this.bytes.length - start) throw new OutOfBytes();
    this.position += length;
    return start;
  }

  slice(length: number): Buffer {
    return this.bytes.subarray(this.advance(length), this.position);
  }

  byte(): number {
    const byte = this.bytes[this.position++];
    if (byte === undefined) throw new OutOfBytes();
    return byte;
  }

  /** An int, a length or a count: a zigzag varint that a number holds exactly. */
  number(): number {
    const value = this.#shortVarint();
    if (value === undefined) throw new Error('a length or count is impossibly large');
    return value;
  }

  long(): bigint {
    const start = this.position;
    const short = this.#shortVarint();
    if (short !== undefined) return BigInt(short);
    this.position = start;
    let zigzag = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.byte();
      zigzag |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80 && zigzag >> 64n === 0n) return (zigzag >> 1n) ^ -(zigzag & 1n);
    }
    throw new Error('a long has more than 64 bits');
  }

  /** Lists and maps come in runs. This is the length of the next one, or 0 at the end. */
  run(): number {
    const count = this.number();
    // A negative count is followed by the run's size in bytes, for readers that skip it.
    if (count < 0) this.number();
    return this.admit(Math.abs(count));
  }

  /** Counts values that are about to be made against what these bytes could hold. */
  admit(items: number): number {
    this.#items += items;
    claimed(this.#items, 'the number of items in a block', this.bytes.length + MAX_EMPTY_ITEMS);
    return items;
  }

  /** Up to seven bytes, whose 49 bits need no bigint. */
  #shortVarint(): number | undefined {
    let zigzag = 0;
    for (let weight = 1; weight < 2 ** 49; weight *= 128) {
      const byte = this.byte();
      zigzag += (byte & 0x7f) * weight;
      if (byte < 0x80) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
    return undefined;
  }
}
