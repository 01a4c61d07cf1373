/** The values of a group too large for memory. Each pass over them reads them from disk again. */
export class StreamedValues<T> implements Iterable<T> {
  readonly #open: () => Iterator<T>;

  constructor(open: () => Iterator<T>) {
    this.#open = open;
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#open();
  }

  /** So that a group is written the same, whether it fitted in memory or not. */
  toJSON(): T[] {
    return [...this];
  }
}
