import type { FileWriter } from '../../files/file-system.js';
import type { Encoder } from '../../files/format.js';
import { Unfit } from './batch-builder.js';

const FLUSH_CHARACTERS = 64 * 1024;

/** Writes `header`, then each row as `print` gives it, its line end included. */
export function recordWriter<T>(
  output: FileWriter['write'],
  print: (row: T) => string | Unfit,
  header = '',
): Encoder<T> {
  let pending = header;
  const flush = () => {
    const text = pending;
    pending = '';
    return output(text);
  };
  return {
    async write(rows, reject) {
      for (let index = 0; index < rows.length; index++) {
        const printed = print(rows[index] as T);
        if (printed instanceof Unfit) reject(index, printed.reason);
        else pending += printed;
        if (pending.length >= FLUSH_CHARACTERS) await flush();
      }
    },
    end: flush,
  };
}
