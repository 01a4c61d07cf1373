import type { Environment } from '../../model/context.js';
import { disk } from './disk.js';
import type { ByteRange, FileInfo, FileSystem, Precondition } from './file-system.js';
import { gcs } from './gcs.js';
import { isGcs } from './locations.js';

/** A `RunContext` will do. */
export interface FileContext {
  readonly env: Environment;
  /** Stops downloads and listings. Leave it out to clean up after a run that was cancelled. */
  readonly signal?: AbortSignal;
}

/** The file system that holds a resolved location. */
export function fileSystemFor(location: string, { env, signal }: FileContext): FileSystem {
  return isGcs(location) ? gcs(env, signal) : disk;
}

/** Reads a file, or a range of it, into memory. */
export async function readBytes(
  file: FileInfo,
  context: FileContext,
  range?: ByteRange,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of fileSystemFor(file.path, context).read(file, range)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Copies a file in one step, within a file system or from one to the other. */
export function copyFile(
  from: FileInfo,
  to: string,
  context: FileContext,
  condition?: Precondition,
): Promise<void> {
  const target = fileSystemFor(to, context);
  return isGcs(from.path) === isGcs(to)
    ? target.copy(from, to, condition)
    : target.put(to, fileSystemFor(from.path, context).read(from), condition);
}
