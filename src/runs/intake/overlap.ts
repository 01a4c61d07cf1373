import type { Instance } from '../instance.js';
import type { RunRecord } from '../state/record.js';
import { cancel, runError, type Transition } from '../state/transitions.js';

const PAGE = 100;

/** Applies only to a run that has never started. */
export function skipFor(other: string): Transition {
  const error = runError('skipped', `Skipped, because run ${other} was still active.`);
  return (snapshot, now) => (snapshot.run.attempt === 0 ? cancel(error)(snapshot, now) : undefined);
}

/** Runs that came before this one and have not ended. Queued ones first, as they may start. */
async function* rivalsOf(
  { store }: Instance,
  { id, pipeline }: RunRecord,
): AsyncIterable<RunRecord> {
  for (const state of ['queued', 'running'] as const) {
    for (let before: string | undefined = id; before !== undefined;) {
      const page: RunRecord[] = await store.list({ pipeline, state, before, limit: PAGE });
      yield* page.filter(({ options }) => !options.dryRun);
      before = page[PAGE - 1]?.id;
    }
  }
}

/**
 * Carries out `skip` or `replace` for a run that has just been stored, and returns it as it is then.
 * Storing it first gives simultaneous triggers an order; the gate stops any that this misses.
 */
export async function settleOverlap(instance: Instance, run: RunRecord): Promise<RunRecord> {
  const { overlap, dryRun } = run.options;
  // A command skips at the gate instead, where it can tell a live rival from one left by a crash.
  if (dryRun || !(overlap === 'replace' || (overlap === 'skip' && !run.pinned))) return run;
  for await (const rival of rivalsOf(instance, run)) {
    if (overlap === 'skip') {
      const { before, after } = await instance.ledger.apply(run.id, skipFor(rival.id));
      return (after ?? before).run;
    }
    await instance.ledger.apply(
      rival.id,
      cancel(runError('replaced', `Replaced by run ${run.id}.`)),
    );
  }
  return run;
}
