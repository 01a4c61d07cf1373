import { setImmediate } from 'node:timers/promises';
import { agenda, type Range } from '../state/agenda.js';
import type { Executor } from './executor.js';
import type { Instance } from '../instance.js';
import type { RunRecord } from '../state/record.js';
import type { RunStore } from '../stores/store.js';

/** The first run of each lane, oldest first. It takes one look per lane, however long they are. */
export async function firstInEachLane(store: RunStore): Promise<RunRecord[]> {
  const firsts: RunRecord[] = [];
  for (let range: Range = agenda.queued; ;) {
    const [first] = await store.scan(range, 1);
    if (!first) return firsts.sort((a, b) => (a.id < b.id ? -1 : 1));
    firsts.push(first);
    range = agenda.lanesAfter(first);
  }
}

/** Starts queued runs while there is room: at once for this instance's own, by polling for others'. */
export function startDispatcher(instance: Instance, executor: Executor): void {
  const { config, store, ledger, registry, background } = instance;
  const hasRoom = () => executor.running < config.maxRunning && !background.stopping.aborted;
  const canStart = (run: RunRecord) =>
    run.notBefore <= Date.now() && registry.has(run.pipeline) && !executor.blocks(run);

  const wake = background.repeat('start queued runs', store.pollMillis, async () => {
    // A burst of triggers gets one look at the queue.
    await setImmediate();
    const tried = new Set<string>();
    while (hasRoom()) {
      const next = (await firstInEachLane(store)).filter((run) => !tried.has(run.id));
      const triedBefore = tried.size;
      for (const run of next) {
        if (!hasRoom() || !canStart(run)) continue;
        tried.add(run.id);
        await executor.tryStart(run);
      }
      if (tried.size === triedBefore) return;
    }
  });

  executor.onRoom = wake;
  ledger.subscribe((event) => {
    if (event.type === 'requeued' || event.type === 'ended') wake();
    else if (event.type === 'created' && canStart(event.run)) wake();
  });
}
