import { randomBytes } from 'node:crypto';
import type { Json } from '../../../model/json.js';
import type { FileWriter } from '../../files/file-system.js';
import type { Encoder } from '../../files/format.js';
import { rowStorer, type Layout } from '../binary/write-rows.js';
import { blockCompressor, CODEC_NAMES, type AvroCodec } from './codecs.js';
import { blockBytes, headerBytes, MARKER_BYTES } from './container.js';
import { encoderFor } from './encoder.js';
import { Output } from './output.js';

const BLOCK_BYTES = 64 * 1024;

export async function open(
  output: FileWriter['write'],
  layout: Layout,
  avroSchema: Json,
  codec: AvroCodec,
): Promise<Encoder<unknown>> {
  const [store, encode] = [rowStorer(layout), encoderFor(layout.type)];
  const compress = await blockCompressor(codec);
  const marker = randomBytes(MARKER_BYTES);
  const block = new Output();
  let rows = 0;

  async function flush() {
    if (rows === 0) return;
    const bytes = blockBytes({ rows, packed: compress(block.drain()) }, marker);
    rows = 0;
    await output(bytes);
  }

  await output(
    headerBytes({ schema: JSON.stringify(avroSchema), codec: CODEC_NAMES[codec], marker }),
  );
  return {
    async write(batch, reject) {
      for (const row of store(batch, reject)) {
        encode(block, row);
        // Counting rows too bounds a block whose rows take no bytes.
        if (++rows + block.length >= BLOCK_BYTES) await flush();
      }
    },
    end: flush,
  };
}
