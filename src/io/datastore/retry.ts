import { setTimeout as sleep } from 'node:timers/promises';
import type { RunContext } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';

/** The engine and the service try again on top of these, so an outage is not waited out here. */
const PAUSES_MS = [100, 300, 900, 2700];

/** Repeats a request while it fails with a retryable error. Gives up at once on the run's signal. */
export async function withRetries<T>(
  { signal, log }: Pick<RunContext, 'signal' | 'log'>,
  request: () => Promise<T>,
): Promise<T> {
  for (let tries = 0; ; tries++) {
    signal.throwIfAborted();
    try {
      return await untilAborted(request(), signal);
    } catch (error) {
      signal.throwIfAborted();
      const pause = PAUSES_MS[tries];
      if (!(error instanceof HeadgateError && error.retryable) || pause === undefined) throw error;
      log.warn(`Trying again: ${error.message}`);
      await sleep(pause * (0.5 + Math.random() / 2), null, { signal }).catch(() => undefined);
    }
  }
}

/** The official clients give no way to cancel a call, so it is left to end by itself. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal.reason as Error);
    signal.addEventListener('abort', stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}
