import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, HeadgateError } from '../../model/errors.js';

export type Extent = readonly [offset: number, length: number];

/** All that another thread of this process needs in order to use the file too. */
export interface SpillHandle {
  readonly folder: string;
  readonly fd: number;
  /** The file's length, in shared memory, so that threads can claim extents without a lock. */
  readonly end: BigInt64Array;
}

/**
 * An append-only scratch file. It is unlinked as soon as it is made, so its space comes back however
 * the run ends, even by SIGKILL. Little of a short-lived one gets past the page cache to the disk.
 */
export class SpillFile {
  constructor(readonly handle: SpillHandle) {}

  static create(folder: string): SpillFile {
    const path = join(folder, randomUUID());
    try {
      mkdirSync(folder, { recursive: true });
      const fd = openSync(path, 'wx+', 0o600);
      unlinkSync(path);
      return new SpillFile({ folder, fd, end: new BigInt64Array(new SharedArrayBuffer(8)) });
    } catch (error) {
      throw explained(error, folder);
    }
  }

  append(bytes: Uint8Array): Extent {
    const { fd, end, folder } = this.handle;
    const offset = Number(Atomics.add(end, 0, BigInt(bytes.length)));
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(fd, bytes, done, bytes.length - done, offset + done);
      }
    } catch (error) {
      throw explained(error, folder);
    }
    return [offset, bytes.length];
  }

  read([offset, length]: Extent): Uint8Array {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;) {
      const read = readSync(this.handle.fd, bytes, done, length - done, offset + done);
      if (read === 0) throw new Error(`a spill file in ${this.handle.folder} ended early.`);
      done += read;
    }
    return bytes;
  }

  /** Only for the creator, and only once no other thread can still use the descriptor. */
  close(): void {
    closeSync(this.handle.fd);
  }
}

function explained(cause: unknown, folder: string): unknown {
  if (codeOf(cause) !== 'ENOSPC' && codeOf(cause) !== 'EDQUOT') return cause;
  const message = `the disk that holds ${folder} is full. Free some space, or put HEADGATE_DATA on a larger disk.`;
  return new HeadgateError('disk_full', message, { cause });
}
