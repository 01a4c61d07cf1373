// An Avro file is a header and then blocks of rows. A marker of 16 random bytes ends each of them,
// so a reader can start anywhere and find the next block.

import type { ByteStream } from '../binary/byte-stream.js';
import { claimed, MAX_PIECE_BYTES, MAX_VALUES } from '../binary/damage.js';
import { Cursor, OutOfBytes } from './cursor.js';
import { Output } from './output.js';

const MAGIC = Buffer.from('Obj\x01');
export const MARKER_BYTES = 16;
/** Two varints: the number of rows and their size. */
const BLOCK_HEAD_BYTES = 20;

export interface Header {
  /** JSON text. */
  readonly schema: string;
  readonly codec: string;
  readonly marker: Buffer;
}

export interface Block {
  readonly rows: number;
  readonly packed: Uint8Array;
}

export async function readHeader(stream: ByteStream): Promise<Header> {
  await stream.hold(MAGIC.length);
  if (!stream.held.subarray(0, MAGIC.length).equals(MAGIC)) {
    throw new Error(stream.held.length === 0 ? 'it is empty' : 'it does not start with "Obj"');
  }
  // The header does not give its own length.
  for (let length = 1024; ; length *= 2) {
    const more = await stream.hold(claimed(length, 'the size of the header', MAX_PIECE_BYTES));
    try {
      const cursor = new Cursor(stream.held);
      const header = parseHeader(cursor);
      stream.take(cursor.position);
      return header;
    } catch (error) {
      if (!(error instanceof OutOfBytes)) throw error;
      if (!more) throw new Error('it ends within its header', { cause: error });
    }
  }
}

function parseHeader(cursor: Cursor): Header {
  cursor.advance(MAGIC.length);
  const text = () => cursor.slice(claimed(cursor.number(), 'the size of the header')).toString();
  const entries = new Map<string, string>();
  for (let left = cursor.run(); left > 0; left = left - 1 || cursor.run()) {
    entries.set(text(), text());
  }
  const schema = entries.get('avro.schema');
  if (schema === undefined) throw new Error('its header has no schema');
  return { schema, codec: entries.get('avro.codec') ?? 'null', marker: cursor.slice(MARKER_BYTES) };
}

/** Gives undefined at the end of the file. */
export async function readBlock(stream: ByteStream, marker: Buffer): Promise<Block | undefined> {
  await stream.hold(BLOCK_HEAD_BYTES);
  if (stream.held.length === 0) return undefined;
  const cursor = new Cursor(stream.held);
  const rows = claimed(cursor.number(), 'the number of rows in a block', MAX_VALUES);
  const size = claimed(cursor.number(), 'the size of a block');
  if (!(await stream.hold(cursor.position + size + MARKER_BYTES))) {
    throw new Error('it ends within a block');
  }
  stream.take(cursor.position);
  const packed = stream.take(size);
  if (!stream.take(MARKER_BYTES).equals(marker)) throw new Error('a block lacks its end marker');
  return { rows, packed };
}

export function headerBytes({ schema, codec, marker }: Header): Buffer {
  const output = new Output();
  output.raw(MAGIC);
  output.number(2);
  for (const text of ['avro.schema', schema, 'avro.codec', codec]) output.text(text);
  output.number(0);
  output.raw(marker);
  return output.drain();
}

export function blockBytes({ rows, packed }: Block, marker: Buffer): Buffer {
  const output = new Output();
  output.number(rows);
  output.bytes(packed);
  output.raw(marker);
  return output.drain();
}
