import type { Source } from '../source.js';

const BATCH_SIZE = 1024;

/** Every worker builds the same values, so a part is only a range of indexes. */
export function memorySource<T>(values: readonly T[]): Source<T, [from: number, to: number]> {
  return {
    description: `${values.length} in memory`,
    split({ parallelism }) {
      const size = Math.max(1, Math.ceil(values.length / parallelism));
      const parts: [number, number][] = [];
      for (let from = 0; from < values.length; from += size) parts.push([from, from + size]);
      return Promise.resolve({ parts });
    },
    *read([from, to]) {
      for (let start = from; start < to; start += BATCH_SIZE) {
        yield {
          values: values.slice(start, Math.min(to, start + BATCH_SIZE)),
          origin: (index) => `element ${start + index + 1}`,
        };
      }
    },
  };
}
