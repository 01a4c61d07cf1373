import type { Executor } from '../../engine/executor.js';
import type { BundleHost } from '../../engine/host.js';
import { SpillFile, type Extent } from '../../engine/shuffle/spill-file.js';
import type { JobSpec, Outcome, SentBlock, Task } from './tasks.js';

export type TaskHost = Pick<BundleHost, 'signal' | 'log' | 'progress' | 'entered'>;

/** Does one task on the calling thread. */
export async function perform(
  executor: Executor,
  job: JobSpec,
  task: Task,
  taskHost: TaskHost,
): Promise<Outcome<Task>> {
  const host = { ...job, ...taskHost };
  if (task.kind === 'split') return executor.split(task.stage, host, job);

  const file = new SpillFile(job.shuffleFile);
  function* blocksAt(extents: readonly Extent[] = []) {
    for (const extent of extents) yield file.read(extent);
  }
  const input =
    'part' in task.input
      ? task.input
      : { partitions: task.input.partitions.map((each) => blocksAt(each)) };

  const blocks: SentBlock[] = [];
  const result = await executor.runBundle(task.stage, input, {
    ...host,
    bundleId: task.bundleId,
    partitions: task.partitions,
    spillFolder: job.shuffleFile.folder,
    send(shuffle, partition, block) {
      blocks.push({ shuffle, partition, extent: file.append(block) });
    },
    sideInput: (view) => blocksAt(task.sideInputs.get(view)),
  });
  return { ...result, blocks };
}
