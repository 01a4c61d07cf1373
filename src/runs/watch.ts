import { Alarm } from './alarm.js';
import type { Instance } from './instance.js';
import { toRun } from './state/record.js';
import { hasEnded, type Run } from './schemas.js';

/**
 * The run now and after each change, until it ends, the deadline passes or a signal is aborted.
 * This instance's changes show at once, and those of others at the next poll.
 */
export async function* watchRun(
  { ledger, store }: Instance,
  id: string,
  signals: readonly (AbortSignal | undefined)[],
  deadline = Infinity,
): AsyncIterable<Run> {
  const alarm = new Alarm();
  const unwatch = ledger.watch(id, alarm.ring);
  for (const signal of signals) signal?.addEventListener('abort', alarm.ring);
  try {
    for (let shown = ''; ;) {
      const isLast = Date.now() >= deadline || signals.some((signal) => signal?.aborted);
      const run = toRun(await ledger.get(id));
      const text = JSON.stringify(run);
      if (text !== shown) yield run;
      if (isLast || hasEnded(run)) return;
      shown = text;
      await alarm.sleep(Math.min(store.pollMillis, deadline - Date.now()));
    }
  } finally {
    unwatch();
    for (const signal of signals) signal?.removeEventListener('abort', alarm.ring);
  }
}
