import type { Extent } from '../../engine/shuffle/spill-file.js';
import type { Stage } from '../../engine/stages.js';
import type { SentBlock } from './tasks.js';

/** Input per partition, such that one is nearly always grouped in memory. */
const PARTITION_BYTES = 4 << 20;
/** More partitions would make blocks too small to be worth their index entries. */
const MAX_PARTITIONS = 512;
const PARTITIONS_FOR_UNKNOWN_SIZE = 64;
/** The most that a retry has to do again, give or take a partition. */
const BUNDLE_BYTES = 64 << 20;

export function partitionCount(
  inputBytes: readonly (number | undefined)[],
  threads: number,
): number {
  const wanted = inputBytes.reduce<number>(
    (sum, bytes) =>
      sum + (bytes === undefined ? PARTITIONS_FOR_UNKNOWN_SIZE : bytes / PARTITION_BYTES),
    0,
  );
  return Math.max(8 * threads, Math.min(MAX_PARTITIONS, Math.ceil(wanted)));
}

const sizeOf = (extents: readonly Extent[]) => extents.reduce((sum, [, length]) => sum + length, 0);

/** Where the blocks of the bundles that succeeded lie in the job's shuffle file. */
export class ShuffleIndex {
  readonly #shuffles = new Map<string, Map<number, Extent[]>>();

  add(blocks: readonly SentBlock[]): void {
    for (const { shuffle, partition, extent } of blocks) {
      const partitions = this.#shuffles.get(shuffle) ?? new Map<number, Extent[]>();
      const extents = partitions.get(partition) ?? [];
      extents.push(extent);
      this.#shuffles.set(shuffle, partitions.set(partition, extents));
    }
  }

  partitionsOf(shuffle: string): Extent[][] {
    return [...(this.#shuffles.get(shuffle)?.values() ?? [])];
  }

  /** The input of each bundle of a stage whose shuffle is finished. */
  bundlesOf({ root }: Stage, threads: number): Extent[][][] {
    const partitions = this.partitionsOf(root.name).map((extents) => ({ extents }));
    const shards = root.kind === 'reshuffle' ? root.shards : undefined;
    return pack(partitions, threads, shards).map((bundle) => bundle.map(({ extents }) => extents));
  }
}

/** Packs partitions into bundles of about equal size: `shards` of them, or enough for the threads. */
export function pack<Partition extends { readonly extents: readonly Extent[] }>(
  partitions: readonly Partition[],
  threads: number,
  shards?: number,
): Partition[][] {
  const sized = partitions.map((partition) => ({ partition, bytes: sizeOf(partition.extents) }));
  const total = sized.reduce((sum, { bytes }) => sum + bytes, 0);
  const rounds = Math.ceil(total / BUNDLE_BYTES / threads);

  const length = Math.min(shards ?? rounds * threads, partitions.length);
  const bundles = Array.from({ length }, () => ({ partitions: [] as Partition[], bytes: 0 }));
  for (const { partition, bytes } of sized.sort((a, b) => b.bytes - a.bytes)) {
    const lightest = bundles.reduce((least, each) => (each.bytes < least.bytes ? each : least));
    lightest.partitions.push(partition);
    lightest.bytes += bytes;
  }
  return bundles.map((bundle) => bundle.partitions);
}
