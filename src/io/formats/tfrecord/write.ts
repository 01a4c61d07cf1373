import type { FileWriter } from '../../files/file-system.js';
import type { Encoder } from '../../files/format.js';
import { MAX_PIECE_BYTES } from '../binary/damage.js';
import { frame } from './frame.js';

export function open(output: FileWriter['write']): Encoder<unknown> {
  return {
    write(batch, reject) {
      const records: Uint8Array[] = [];
      for (let index = 0; index < batch.length; index++) {
        const record = batch[index];
        if (!(record instanceof Uint8Array)) reject(index, 'expected a Uint8Array');
        else if (record.length <= MAX_PIECE_BYTES) records.push(record);
        else reject(index, `the record is larger than the limit of ${MAX_PIECE_BYTES} bytes`);
      }
      return output(frame(records));
    },
  };
}
