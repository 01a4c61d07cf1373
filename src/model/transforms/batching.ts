import type { DoFn } from '../do-fn.js';
import type { EventTime } from '../windows.js';

/** Gathers elements by window. A batch carries the timestamp of its first element. */
export function batching<T>(size: number): DoFn<T, T[]> {
  const open = new Map<string, { elements: T[]; at: EventTime }>();
  return {
    process(element, { emit, timestamp, window }) {
      const id = `${window.start} ${window.end}`;
      const batch = open.get(id) ?? { elements: [], at: { timestamp, window } };
      if (batch.elements.push(element) < size) {
        open.set(id, batch);
      } else {
        open.delete(id);
        emit(batch.elements, batch.at);
      }
    },
    finishBundle({ emit }) {
      for (const { elements, at } of open.values()) emit(elements, at);
      open.clear();
    },
  };
}
