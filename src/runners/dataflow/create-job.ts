import { setTimeout as sleep } from 'node:timers/promises';
import type { RunContext } from '../../model/context.js';
import { codeOf, HeadgateError } from '../../model/errors.js';
import { unlessAborted } from '../unless-aborted.js';
import type { DataflowApi, DataflowJob } from './api.js';

const TRIES = 4;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

export const requestIdOf = ({ runId, attempt }: RunContext) => `${runId}-${attempt}`;

/**
 * Makes one job however often it asks. Dataflow allows one active job per name, and answers a
 * second request with that job or with a 409; the request id tells whose job it is.
 */
export async function createJob(
  api: DataflowApi,
  request: { readonly name: string; readonly clientRequestId: string },
  { runId, signal }: RunContext,
): Promise<DataflowJob> {
  async function ask(): Promise<DataflowJob> {
    try {
      return await api.create(request);
    } catch (error) {
      if (codeOf(error) !== 'job_name_in_use') throw error;
      // With no holder, the job that had the name has ended since.
      const holder = await api.activeNamed(request.name);
      if (holder) return holder;
      throw nameInUse(request.name, 'a job that has just ended');
    }
  }

  let failures = 0;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const job = await ask().catch((error: unknown) => {
      if (error instanceof HeadgateError && error.retryable && ++failures < TRIES) return undefined;
      throw error;
    });
    if (job?.clientRequestId === request.clientRequestId) return job;
    if (job && !job.clientRequestId?.startsWith(`${runId}-`))
      throw nameInUse(request.name, `job ${job.id}`);
    // An earlier attempt of this run has the name, and keeps it until its machines are shut down.
    if (job && job.currentState !== 'JOB_STATE_CANCELLING')
      await api.cancel(job.id).catch(unlessRefused);
    await unlessAborted(signal, sleep(pause));
  }
}

/** Dataflow refuses to cancel a job that has ended in the meantime. */
function unlessRefused(error: unknown): void {
  if (codeOf(error) !== 'engine_refused') throw error;
}

function nameInUse(name: string, holder: string): HeadgateError {
  const message = `The Dataflow job name "${name}" is taken by ${holder}. Wait for it to end, or set the jobName option.`;
  return new HeadgateError('job_name_in_use', message, { retryable: true });
}
