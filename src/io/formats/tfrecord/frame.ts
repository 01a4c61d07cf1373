// A record is its length (8 bytes), the length's checksum (4), its bytes, and their checksum (4).

import { crc32c } from '@node-rs/crc32';
import { claimed } from '../binary/damage.js';

const LENGTH_BYTES = 8;
const CHECKSUM_BYTES = 4;
export const HEAD_BYTES = LENGTH_BYTES + CHECKSUM_BYTES;

/** TensorFlow rotates and offsets the CRC, since records often hold CRCs themselves. */
function checksum(bytes: Uint8Array): number {
  const crc = crc32c(bytes);
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}

export function startsWithFrame(bytes: Buffer): boolean {
  if (bytes.length < HEAD_BYTES) return false;
  return checksum(bytes.subarray(0, LENGTH_BYTES)) === bytes.readUInt32LE(LENGTH_BYTES);
}

/** The length of the whole frame that starts `bytes`. */
export function frameLength(bytes: Buffer): number {
  if (!startsWithFrame(bytes)) throw new Error("a record's length does not match its checksum");
  const length = bytes.readUInt32LE(0) + bytes.readUInt32LE(4) * 2 ** 32;
  return HEAD_BYTES + claimed(length, 'the size of a record') + CHECKSUM_BYTES;
}

export function unframe(frame: Buffer): Uint8Array {
  const record = new Uint8Array(frame.subarray(HEAD_BYTES, -CHECKSUM_BYTES));
  if (checksum(record) === frame.readUInt32LE(frame.length - CHECKSUM_BYTES)) return record;
  throw new Error('a record does not match its checksum');
}

export function frame(records: readonly Uint8Array[]): Buffer {
  const framing = records.length * (HEAD_BYTES + CHECKSUM_BYTES);
  const frames = Buffer.alloc(records.reduce((sum, record) => sum + record.length, framing));
  let at = 0;
  for (const record of records) {
    frames.writeUInt32LE(record.length, at);
    at = frames.writeUInt32LE(checksum(frames.subarray(at, at + LENGTH_BYTES)), at + LENGTH_BYTES);
    frames.set(record, at);
    at = frames.writeUInt32LE(checksum(record), at + record.length);
  }
  return frames;
}
