import { setTimeout as sleep } from 'node:timers/promises';
import type { File } from '@google-cloud/storage';
import { fileChanged, type ByteRange, type FileInfo } from './file-system.js';
import { gcsError, statusOf } from './gcs-errors.js';

/** Tries in a row that may bring no byte. */
const MAX_FRUITLESS_TRIES = 4;

interface Patience {
  readonly idleMillis: number;
  readonly signal: AbortSignal | undefined;
}

/**
 * Reads an object's stored bytes. The client neither resumes a body that breaks off nor notices
 * one that goes silent, so this does both. `object` is pinned to the listed generation.
 */
export async function* download(
  object: File,
  file: FileInfo,
  range: ByteRange,
  patience: Patience,
): AsyncGenerator<Buffer> {
  const end = Math.min(range.end ?? file.size, file.size);
  let position = range.start ?? 0;
  for (let fruitless = 0; position < end;) {
    try {
      for await (const chunk of request(object, position, end, patience)) {
        position += chunk.length;
        fruitless = 0;
        yield chunk;
      }
      if (position < end) throw new Error(`the download broke off at byte ${position} of ${end}`);
    } catch (cause) {
      patience.signal?.throwIfAborted();
      if (statusOf(cause) === 404) throw fileChanged(file.path);
      const error = gcsError('read', file.path, cause);
      if (!error.retryable || ++fruitless === MAX_FRUITLESS_TRIES) throw error;
      await sleep(50 * 3 ** fruitless * Math.random());
    }
  }
}

async function* request(object: File, start: number, end: number, patience: Patience) {
  const { idleMillis, signal } = patience;
  signal?.throwIfAborted();
  const stream = object.createReadStream({ start, end: end - 1, decompress: false });
  // A server may ignore the range and send the object from its first byte.
  let offset = start;
  let answered = false;
  stream.once('response', ({ statusCode }: { statusCode: number }) => {
    answered = true;
    if (statusCode === 200) offset = 0;
  });
  stream.on('error', () => undefined);

  const chunks = (stream as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  try {
    for (;;) {
      const next = await within(idleMillis, signal, chunks.next());
      if (next.done) return;
      const wanted = next.value.subarray(Math.max(0, start - offset), Math.max(0, end - offset));
      offset += next.value.length;
      if (wanted.length > 0) yield wanted;
      if (offset > end) return;
    }
  } finally {
    // The client throws out of reach if it gets an answer for a stream that is destroyed already.
    if (answered as boolean) stream.destroy();
    else stream.once('response', () => setImmediate(() => stream.destroy()));
  }
}

function within<T>(millis: number, signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = () => {
      cleanUp();
      reject(new Error(`the download was silent for ${millis / 1000} s`));
    };
    const cleanUp = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    };
    const timer = setTimeout(giveUp, signal?.aborted ? 0 : millis);
    signal?.addEventListener('abort', giveUp);
    work.finally(cleanUp).then(resolve, reject);
  });
}
