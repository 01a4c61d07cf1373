/** V8 copies a substring up to this length, so it is flat and quick to read by character. */
export const SHORT_STRING_LENGTH = 12;

/** Unknown to whoever wrote the input, who therefore cannot choose keys that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/**
 * A hash table of short strings. Keys that were just cut from a line have no hash yet, and a `Map`
 * leaves compiled code to work one out. That makes it take over half as long again as this does.
 */
export class ShortStrings {
  /** Pairs of hash and number + 1, with linear probing. Never more than half full. */
  #slots = new Int32Array(64);
  #size = 0;

  /** The position of `key` in `keys`. If that is `keys.length`, the caller must append it. */
  numberOf(key: string, keys: readonly unknown[]): number {
    let hash = SEED;
    for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
    hash ^= hash >>> 15;

    const slots = this.#slots;
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      const number = (slots[at + 1] as number) - 1;
      if (slots[at] === hash && keys[number] === key) return number;
    }
    if (++this.#size * 4 > slots.length) this.#grow();
    this.#place(hash, keys.length + 1);
    return keys.length;
  }

  #place(hash: number, mark: number): void {
    const slots = this.#slots;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = mark;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] !== 0) this.#place(old[at] as number, old[at + 1] as number);
    }
  }
}
