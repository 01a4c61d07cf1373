import { asBuffer } from '../binary/byte-stream.js';
import {
  compressors,
  decompressors,
  type Compress,
  type Decompress,
} from '../binary/compression.js';
import { Unsupported } from '../binary/damage.js';

/** Our names for the codecs that we write, and the names that a file's header gives them. */
export const CODEC_NAMES = {
  none: 'null',
  deflate: 'deflate',
  snappy: 'snappy',
  zstd: 'zstandard',
} as const;

export type AvroCodec = keyof typeof CODEC_NAMES;

/** Avro follows snappy data with the CRC-32 of what it unpacks to. */
const CHECKSUM_BYTES = 4;

export async function blockCompressor(codec: AvroCodec): Promise<Compress> {
  const compress = await compressors[codec]();
  if (codec !== 'snappy') return compress;
  const { crc32 } = await import('@node-rs/crc32');
  return (bytes) => {
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(bytes));
    return Buffer.concat([compress(bytes), checksum]);
  };
}

export async function blockDecompressor(name: string): Promise<Decompress> {
  const codec = (Object.keys(CODEC_NAMES) as AvroCodec[]).find((key) => CODEC_NAMES[key] === name);
  if (codec === undefined) {
    const known = Object.values(CODEC_NAMES).join(', ');
    throw new Unsupported(`its codec is "${name}"; write it with one of ${known}`);
  }
  const decompress = await decompressors[codec]();
  if (codec !== 'snappy') return decompress;
  const { crc32 } = await import('@node-rs/crc32');
  return (bytes, limit) => {
    const unpacked = decompress(bytes.subarray(0, -CHECKSUM_BYTES), limit);
    const checksum = asBuffer(bytes).readUInt32BE(bytes.length - CHECKSUM_BYTES);
    if (crc32(unpacked) !== checksum) throw new Error('the block does not match its checksum');
    return unpacked;
  };
}
