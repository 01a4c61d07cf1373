import { HeadgateError } from '../../model/errors.js';
import type { JobObserver } from '../runner.js';

export const TRIES_PER_BUNDLE = 3;

/** What a user's function throws may be a passing fault. Headgate's own errors say whether they are. */
function isWorthRetrying(error: unknown): error is HeadgateError {
  return error instanceof HeadgateError && (error.retryable || error.code === 'step_failed');
}

/** Runs a bundle until it succeeds or is out of tries. `run` is told which try it is. */
export async function withRetries<T>(
  tries: number,
  observer: Pick<JobObserver, 'log'>,
  run: (attempt: number) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await run(attempt);
    } catch (error) {
      if (attempt >= tries || !isWorthRetrying(error)) throw error;
      observer.log('warn', `Retrying a bundle. ${error.message}`, error.step);
    }
  }
}
