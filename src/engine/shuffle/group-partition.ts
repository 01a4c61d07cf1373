import type { Blocks } from '../host.js';
import { keyId } from '../keys.js';
import { fromBlock } from './records.js';
import { mergeRuns, writeRun, type Group, type SortedRun } from './sorted-runs.js';
import type { SpillFile } from './spill-file.js';

/** A map entry, a group and its array. */
const GROUP_OVERHEAD_BYTES = 200;

/**
 * Groups the records of one partition by key. That happens in a hash table; each time the table
 * outgrows `limitBytes` it goes to disk as a sorted run, and the runs are merged at the end.
 */
export async function groupPartition(
  blocks: Blocks,
  limitBytes: number,
  spillFile: () => SpillFile,
): Promise<Iterable<Group>> {
  const runs: SortedRun[] = [];
  const groups = new Map<string, Group<unknown[]>>();
  let bytes = 0;

  for await (const block of blocks) {
    bytes += addRecords(groups, block);
    if (bytes + groups.size * GROUP_OVERHEAD_BYTES < limitBytes) continue;
    runs.push(writeRun(spillFile(), groups));
    groups.clear();
    bytes = 0;
  }

  if (runs.length === 0) return groups.values();
  runs.push(writeRun(spillFile(), groups));
  return mergeRuns(spillFile(), runs);
}

function addRecords(groups: Map<string, Group<unknown[]>>, block: Uint8Array): number {
  const { labels: keys, values, bytes } = fromBlock(block);
  const bytesEach = bytes / values.length;
  for (let i = 0; i < values.length; i++) {
    const id = keyId(keys[i]);
    const group = groups.get(id);
    if (group === undefined) {
      groups.set(id, { key: keys[i], values: [values[i]], bytes: bytesEach });
    } else {
      group.values.push(values[i]);
      group.bytes += bytesEach;
    }
  }
  return bytes;
}
