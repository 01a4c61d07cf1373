import type { BundleHost } from '../host.js';
import { hashOf, keyId } from '../keys.js';
import { inMemory, measure } from '../values.js';
import { toBlock, type Records } from './records.js';

/** Larger buffers would outlive the young generation, and gain nothing. */
const MAX_BUFFER_BYTES = 8 << 20;

/** Buffers records by partition, and sends them on as blocks. */
export class ShuffleWriter {
  readonly #shuffle: string;
  readonly #host: BundleHost;
  readonly #partitions: number;
  readonly #limit: number;
  #buffers: (Records | undefined)[] = [];
  #bytes = 0;
  #dealt: number;

  constructor(shuffle: string, host: BundleHost, partitions = host.partitions) {
    this.#shuffle = shuffle;
    this.#host = host;
    this.#partitions = partitions;
    this.#limit = Math.min(MAX_BUFFER_BYTES, host.memoryBytes / 8);
    // Bundles start at different partitions, or many small ones would all fill the first.
    this.#dealt = hashOf(host.bundleId);
  }

  get isFull(): boolean {
    return this.#bytes >= this.#limit;
  }

  /** Equal keys go to the same partition, from every worker. */
  addKeyed(key: unknown, value: unknown): void {
    this.#add(hashOf(keyId(key)) % this.#partitions, key, value);
  }

  /** Records go to the partitions in turn. */
  deal(label: unknown, value: unknown): void {
    this.#add(this.#dealt++ % this.#partitions, label, value);
  }

  #add(partition: number, label: unknown, value: unknown): void {
    const bytes = measure(label) + measure(value);
    if (bytes === Infinity) {
      this.#add(partition, inMemory(label), inMemory(value));
      return;
    }
    const buffer = (this.#buffers[partition] ??= { labels: [], values: [], bytes: 0 });
    buffer.labels.push(label);
    buffer.values.push(value);
    buffer.bytes += bytes;
    this.#bytes += bytes;
  }

  async flush(): Promise<void> {
    const buffers = this.#buffers;
    this.#buffers = [];
    this.#bytes = 0;
    for (const [partition, records] of buffers.entries()) {
      if (records) await this.#host.send(this.#shuffle, partition, toBlock(records));
    }
  }
}
