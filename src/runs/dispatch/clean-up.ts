import type { Logger } from '../../model/context.js';
import { messageOf } from '../../model/errors.js';
import { agenda } from '../state/agenda.js';
import { firstInEachLane } from './dispatcher.js';
import type { Executor } from './executor.js';
import type { Instance } from '../instance.js';
import type { RunRecord } from '../state/record.js';
import { runContext } from '../attempt/run-context.js';
import { removeStaging } from '../attempt/staging.js';
import { fail, runError } from '../state/transitions.js';

const DAY_MILLIS = 86_400_000;
const SWEEP_MILLIS = 60_000;
const ABANDON_MILLIS = 60_000;
/** Long enough for the instances of a rolling deployment to agree on their pipelines. */
const UNKNOWN_PIPELINE_MILLIS = 3_600_000;
const MAX_LEASES = 10_000;
const PAGE = 100;

async function abandonRemote({ config, runners, log }: Instance, run: RunRecord): Promise<void> {
  if (!run.remote) return;
  const to = (level: keyof Logger) => (message: string) => log[level]({ runId: run.id }, message);
  const context = runContext(config, run, {
    roots: null,
    signal: AbortSignal.timeout(ABANDON_MILLIS),
    log: { debug: to('debug'), info: to('info'), warn: to('warn'), error: to('error') },
  });
  await (await runners.get(run.options.runner)).abandon?.(run.remote, context);
}

/** Whoever ends a run stops what is left of its work, and removes its staged files. */
export function cleanUpEndedRuns(instance: Instance, executor: Executor): void {
  const { config, ledger, background } = instance;
  ledger.subscribe((event) => {
    if (event.type !== 'ended') return;
    const { run } = event;
    const active = executor.active(run.id);
    const cleanUp = async () => {
      await active?.stopped;
      try {
        if (run.state !== 'succeeded' && !active?.attempt.followsRemote)
          await abandonRemote(instance, run);
      } finally {
        // A half-done commit keeps its files for a retry by hand.
        if (!run.intent) await removeStaging(config, run, run.jobAttempts);
      }
    };
    background.start('clean up after a run', cleanUp, { runId: run.id });
  });
}

async function removeOldRuns({ config, store, log, background }: Instance): Promise<void> {
  const old = agenda.endedBefore(Math.max(0, Date.now() - config.retentionDays * DAY_MILLIS));
  for (let more = true; more;) {
    const runs = await store.scan(old, PAGE);
    for (const run of runs) {
      if (background.stopping.aborted) return;
      await store.remove(run);
      // A run that was retried by hand in the meantime is still there, and may need its files.
      if (await store.get(run.id)) continue;
      await removeStaging(config, run, run.jobAttempts).catch((error: unknown) => {
        log.warn({ runId: run.id }, `Could not remove staged files: ${messageOf(error)}`);
      });
    }
    more = runs.length === PAGE;
  }
}

async function failUnknownPipelines({ store, ledger, registry }: Instance): Promise<void> {
  for (const { id, pipeline, notBefore } of await firstInEachLane(store)) {
    if (registry.has(pipeline) || Date.now() - notBefore < UNKNOWN_PIPELINE_MILLIS) continue;
    // If it has a run under way, another instance knows it.
    if ((await store.list({ pipeline, state: 'running', limit: 1 })).length > 0) continue;
    const error = runError(
      'unknown_pipeline',
      `No instance has the pipeline "${pipeline}" any more.`,
    );
    await ledger.apply(id, (snapshot, now) =>
      snapshot.run.state === 'queued' && !snapshot.run.intent
        ? fail(error, false, () => 0)(snapshot, now)
        : undefined,
    );
  }
}

/** What every server does beside running runs. Instances need not agree on who does it. */
export function startHousekeeping(instance: Instance, executor: Executor): void {
  const { config, store, leases, background } = instance;
  background.repeat('check leases', Math.min(leases.millis / 4, 5000), async () => {
    for (const run of await store.scan(agenda.leased, MAX_LEASES)) await executor.recover(run);
  });
  const pause = Math.min(
    SWEEP_MILLIS,
    Math.max(store.pollMillis, config.retentionDays * DAY_MILLIS),
  );
  background.repeat('remove old runs', pause, async () => {
    await removeOldRuns(instance);
    await failUnknownPipelines(instance);
  });
}
