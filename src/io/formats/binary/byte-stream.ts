/** Reads pieces of any length from a stream of chunks, and knows where in the file it is. */
export class ByteStream {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Buffer = Buffer.alloc(0);
  #offset: number;

  constructor(chunks: AsyncIterable<Uint8Array>, offset = 0) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#offset = offset;
  }

  /** The bytes that have arrived and are not yet consumed. */
  get held(): Buffer {
    return this.#held;
  }

  /** Where `held` starts in the file. */
  get offset(): number {
    return this.#offset;
  }

  /** Holds at least `length` bytes, or all that are left. Memory grows only as bytes arrive. */
  async hold(length: number): Promise<boolean> {
    if (this.#held.length >= length) return true;
    const pieces: Uint8Array[] = [this.#held];
    let total = this.#held.length;
    while (total < length) {
      const next = await this.#chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      total += next.value.length;
    }
    this.#held = Buffer.concat(pieces, total);
    return total >= length;
  }

  /** Consumes bytes that are held. */
  take(length: number): Buffer {
    const taken = this.#held.subarray(0, length);
    this.#held = this.#held.subarray(length);
    this.#offset += taken.length;
    return taken;
  }

  /** Consumes everything up to and including `marker`, giving up at the offset `end`. */
  async skipPast(marker: Uint8Array, end: number): Promise<boolean> {
    while (this.#offset < end && (await this.hold(marker.length))) {
      const index = this.#held.indexOf(marker);
      this.take(index < 0 ? this.#held.length - marker.length + 1 : index + marker.length);
      if (index >= 0) return true;
    }
    return false;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
