import { createGzip } from 'node:zlib';
import type { FileWriter } from './file-system.js';
import { streamWriter, writeAll } from './stream-writer.js';

/** Compresses what is written on its way to `target`. */
export function gzipWriter(target: FileWriter): FileWriter {
  const gzip = createGzip({ chunkSize: 64 * 1024 });
  return streamWriter(gzip, (error) => error, writeAll(target, gzip));
}
