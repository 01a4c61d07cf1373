// Beam's encoding of the two kinds of element that pass between an engine and a worker.
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import type { Block } from '../../../engine/host.js';

/** The blocks that were sent to one key. The impulse that starts a job has none. */
export interface Group {
  /** Its timestamp, window and pane, as they came. Outputs carry the same. */
  readonly header: Uint8Array;
  readonly key: number;
  readonly blocks: readonly Block[];
}

const TIMESTAMP_BYTES = 8;
/** Marks an iterable that comes in counted chunks, ended by an empty one. */
const UNKNOWN_LENGTH = -1;

class ElementReader extends BinaryReader {
  readonly #data: Buffer;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    const data = Buffer.from(buffer, byteOffset, length);
    super(data);
    this.#data = data;
  }

  header(): Uint8Array {
    const start = this.pos;
    this.pos += TIMESTAMP_BYTES;
    // The number of windows. The global window itself takes no bytes.
    this.#count();
    // The high half of the pane's byte says how many indexes follow it.
    for (let indexes = this.#data.readUInt8(this.pos++) >> 4; indexes > 0; indexes--) this.int64();
    return Uint8Array.from(this.#data.subarray(start, this.pos));
  }

  iterable(): Block[] {
    const items: Block[] = [];
    const take = (count: number) => {
      for (let i = 0; i < count; i++) items.push(this.bytes());
      return count;
    };
    const length = this.#count();
    if (length !== UNKNOWN_LENGTH) take(length);
    else while (take(this.int32()) > 0);
    return items;
  }

  #count(): number {
    this.pos += 4;
    return this.#data.readInt32BE(this.pos - 4);
  }
}

/** Reads one message, which engines never end inside an element. One that does makes this throw. */
export function* readGroups(data: Uint8Array, isImpulse: boolean): Generator<Group> {
  const reader = new ElementReader(data);
  while (reader.pos < reader.len) {
    const header = reader.header();
    // A key is its number's digits. The impulse is an empty string of bytes.
    const key = Number(reader.string());
    yield { header, key, blocks: isImpulse ? [] : reader.iterable() };
  }
}

/** A `KV<bytes, bytes>` element, as the pieces to join. */
export function elementOf(header: Uint8Array, key: number, block: Block): Uint8Array[] {
  return [header, new BinaryWriter().string(String(key)).uint32(block.length).finish(), block];
}
