import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FileWriter } from './file-system.js';

/** Writes to a stream with backpressure. `explain` turns the stream's error into ours. */
export function streamWriter(
  stream: Writable,
  explain: (error: unknown) => unknown,
  completion: Promise<void> = finished(stream),
): FileWriter {
  let failure: { error: unknown } | undefined;
  let wake: () => void = () => undefined;
  const settled = completion.catch((error: unknown) => {
    failure = { error: explain(error) };
    wake();
  });
  stream.on('drain', () => wake());
  return {
    async write(data) {
      if (!failure && !stream.write(data)) await new Promise<void>((resolve) => (wake = resolve));
      if (failure) throw failure.error;
    },
    async close() {
      stream.end();
      await settled;
      if (failure) throw failure.error;
    },
    abort: () => void stream.destroy(),
  };
}

/** Writes all of the content and closes the file. */
export async function writeAll(writer: FileWriter, content: AsyncIterable<Uint8Array>) {
  try {
    for await (const chunk of content) await writer.write(chunk);
    await writer.close();
  } catch (error) {
    writer.abort();
    throw error;
  }
}
