import { pipeline } from 'node:stream';
import { createInflate } from 'node:zlib';
import type { SourceBatch } from '../../../model/source.js';
import type { InputFile } from '../../files/input-file.js';
import { ByteStream } from '../binary/byte-stream.js';
import { unreadableFile } from '../binary/damage.js';
import { frameLength, HEAD_BYTES, startsWithFrame, unframe } from './frame.js';

const ZLIB_FIRST_BYTE = 0x78;

/** Nothing marks where a record starts, so a file is always read whole. */
export async function* read(file: InputFile): AsyncGenerator<SourceBatch<Uint8Array>> {
  const stream = new ByteStream(await contentOf(file));
  let offset = 0;
  let count = 0;
  try {
    let needed = HEAD_BYTES;
    while (await stream.hold(needed)) {
      const values: Uint8Array[] = [];
      for (;;) {
        needed = stream.held.length < HEAD_BYTES ? HEAD_BYTES : frameLength(stream.held);
        if (stream.held.length < needed) break;
        values.push(unframe(stream.take(needed)));
        offset = stream.offset;
      }
      const first = count + 1;
      count += values.length;
      yield { values, origin: (index) => `${file.path}: record ${first + index}` };
    }
    if (stream.held.length > 0) throw new Error('it ends within a record');
  } catch (error) {
    throw unreadableFile({ format: 'TFRecord', file: file.path, offset }, error);
  } finally {
    await stream.close();
  }
}

/** A first record's length can look like the start of gzip or zlib; its checksum settles that. */
async function contentOf(file: InputFile): Promise<AsyncIterable<Uint8Array>> {
  const head = await file.bytes(0, HEAD_BYTES);
  if (startsWithFrame(head)) return file.stream();
  if (head[0] !== ZLIB_FIRST_BYTE) return file.content();
  // An error on either side also ends the iteration, which is where it is handled.
  return pipeline(file.stream(), createInflate(), () => undefined);
}
