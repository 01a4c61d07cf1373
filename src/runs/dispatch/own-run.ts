import { Alarm } from '../alarm.js';
import type { Executor } from './executor.js';
import type { Instance } from '../instance.js';
import { isPassing } from '../refusal.js';
import { hasEnded } from '../schemas.js';
import { amend, handBack, type Transition } from '../state/transitions.js';

const POLL_MILLIS = 100;

/** Takes a command's run through its waits and retries. No dispatcher will do that for it. */
export async function seeThrough(
  instance: Instance,
  executor: Executor,
  id: string,
): Promise<void> {
  const { ledger, leases, background, log } = instance;
  const whileWaiting =
    (transition: Transition): Transition =>
    (snapshot, now) =>
      snapshot.run.pinned && snapshot.run.state === 'queued'
        ? transition(snapshot, now)
        : undefined;
  const renew = whileWaiting((snapshot) => amend(snapshot, { lease: leases.fresh() }));
  const alarm = new Alarm();
  let announced: string | undefined;

  while (!background.stopping.aborted) {
    try {
      const run = await ledger.get(id);
      if (hasEnded(run)) return;
      if (run.state !== 'queued') {
        await executor.recover(run);
      } else {
        if (leases.needsRenewal(run.lease)) await ledger.apply(id, renew);
        const isReady = run.notBefore <= Date.now() && !executor.blocks(run);
        const blocker = isReady ? await executor.tryStart(run) : undefined;
        if (blocker !== undefined && blocker !== announced)
          log.warn({ runId: id }, `Waiting for run ${blocker}.`);
        announced = blocker ?? announced;
      }
    } catch (error) {
      if (!isPassing(error)) throw error;
      log.warn({ runId: id }, error.message);
    }
    await (executor.active(id)?.stopped ?? alarm.sleep(POLL_MILLIS, background.stopping));
  }
  await ledger.apply(id, whileWaiting(handBack));
}
