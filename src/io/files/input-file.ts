import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, HeadgateError, messageOf } from '../../model/errors.js';
import type { FileInfo } from './file-system.js';
import { fileSystemFor, readBytes, type FileContext } from './file-systems.js';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);
const INFLATED_CHUNK_BYTES = 64 * 1024;

/** The listed version of a file, as a format sees it. */
export class InputFile {
  readonly path: string;
  /** Bytes as stored. */
  readonly size: number;
  readonly version: string;
  readonly #info: FileInfo;
  readonly #context: FileContext;

  constructor(info: FileInfo, context: FileContext) {
    this.path = info.path;
    this.size = info.size;
    this.version = info.version;
    this.#info = info;
    this.#context = context;
  }

  /** The stored bytes `[start, end)`, or as many of them as there are. */
  bytes(start: number, end: number): Promise<Buffer> {
    return readBytes(this.#info, this.#context, { start, end });
  }

  /** As `bytes`, in chunks. Ask for no more than you will read: stopping early costs a connection. */
  stream(start?: number, end?: number): AsyncIterable<Buffer> {
    return fileSystemFor(this.path, this.#context).read(this.#info, { start, end });
  }

  /** Told by its first bytes, so that neither a name nor a `Content-Encoding` can mislead. */
  async isGzip(): Promise<boolean> {
    return startsAsGzip(await this.bytes(0, GZIP_MAGIC.length));
  }

  /** The whole file, inflated if it is gzip. */
  content(): AsyncIterable<Buffer> {
    // A `.gz` file that was uploaded with `Content-Encoding: gzip` is compressed twice.
    return inflated(inflated(this.stream(), this.path), this.path);
  }
}

export function startsAsGzip(head: Buffer): boolean {
  return head.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC);
}

/** The first `bytes` or more of a stream, and the stream again from its start. */
export async function peek(
  chunks: AsyncIterable<Buffer>,
  bytes: number,
): Promise<{ head: Buffer; all: AsyncIterableIterator<Buffer> }> {
  const rest = chunks[Symbol.asyncIterator]();
  const seen: Buffer[] = [];
  for (let length = 0; length < bytes;) {
    const next = await rest.next();
    if (next.done) break;
    seen.push(next.value);
    length += next.value.length;
  }
  const head = Buffer.concat(seen);
  const all: AsyncIterableIterator<Buffer> = {
    [Symbol.asyncIterator]: () => all,
    async next() {
      const value = seen.shift();
      return value ? { value } : rest.next();
    },
    return: async () => (await rest.return?.()) ?? { done: true, value: undefined },
  };
  return { head, all };
}

async function* inflated(chunks: AsyncIterable<Buffer>, path: string): AsyncGenerator<Buffer> {
  const { head, all } = await peek(chunks, GZIP_MAGIC.length);
  if (!startsAsGzip(head)) {
    yield* all;
    return;
  }
  try {
    // An error on either side also ends the iteration, which is where it is handled.
    const gunzip = createGunzip({ chunkSize: INFLATED_CHUNK_BYTES });
    yield* pipeline(all, gunzip, () => undefined) as AsyncIterable<Buffer>;
  } catch (cause) {
    if (!String(codeOf(cause)).startsWith('Z_')) throw cause;
    const message = `${path} is a damaged or incomplete gzip file: ${messageOf(cause)}.`;
    throw new HeadgateError('invalid_file', message, { cause });
  }
}
