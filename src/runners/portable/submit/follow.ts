import { setTimeout as sleep } from 'node:timers/promises';
import { HeadgateError } from '../../../model/errors.js';
import type { RemoteJob } from '../../runner.js';
import { unlessAborted } from '../../unless-aborted.js';
import type { Cluster, RemoteState } from './cluster.js';
import type { RollCall } from './roll-call.js';

const SHORTEST_POLL_MS = 50;
const MAX_ERROR_LENGTH = 2000;

/** Resolves when the engine calls the job done. Every other way for it to end or stall throws. */
export async function follow(
  cluster: Cluster,
  remote: RemoteJob,
  rollCall: RollCall,
  { signal, longestPollMs }: { signal: AbortSignal; longestPollMs: number },
): Promise<void> {
  const startedAt = performance.now();
  let answeredAt = startedAt;

  async function poll(): Promise<RemoteState> {
    try {
      // In this order, a job that has ended has no report still to come.
      const state = await cluster.state(remote);
      await rollCall.update();
      answeredAt = performance.now();
      return state;
    } catch (error) {
      const mayPass = error instanceof HeadgateError && error.retryable;
      if (mayPass && performance.now() - answeredAt < cluster.patienceMs) return 'running';
      throw error;
    }
  }

  for (;;) {
    const state = await unlessAborted(signal, poll());
    if (state === 'done') return;
    const { failure } = rollCall;
    if (state !== 'running') throw failure ?? (await explain(cluster, remote, state));
    // An engine that retries bundles would only meet this error again.
    if (failure && !failure.retryable) throw failure;
    if (!cluster.replacesWorkers) rollCall.checkAlive(cluster.patienceMs);

    // Asking less often as time passes keeps both a short job quick and a long one cheap.
    const pause = Math.max(SHORTEST_POLL_MS, (performance.now() - startedAt) / 20);
    await unlessAborted(signal, sleep(Math.min(pause, longestPollMs)));
  }
}

async function explain(
  cluster: Cluster,
  remote: RemoteJob,
  state: RemoteState,
): Promise<HeadgateError> {
  if (state === 'cancelled') {
    return new HeadgateError('job_cancelled', `Job ${remote.id} was cancelled on the engine.`);
  }
  if (state === 'forgotten') {
    const message = `The engine no longer knows job ${remote.id}. It may have been restarted.`;
    return new HeadgateError('engine_failed', message, { retryable: true });
  }
  const errors = new Set(await cluster.errors(remote).catch(() => []));
  const cause = [...errors].join('\n').slice(0, MAX_ERROR_LENGTH) || "see the engine's log.";
  return new HeadgateError('engine_failed', `Job ${remote.id} failed: ${cause}`, {
    retryable: true,
  });
}
