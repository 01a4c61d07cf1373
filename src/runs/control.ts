// What an operator does by hand.
import { atMost } from './alarm.js';
import type { Executor } from './dispatch/executor.js';
import { cursorGate } from './state/gates.js';
import type { Instance } from './instance.js';
import { toRun } from './state/record.js';
import { Refusal } from './refusal.js';
import type { Cursor, Run } from './schemas.js';
import { unknownName } from './suggest.js';
import { cancel, retry, runError } from './state/transitions.js';

/** A remote job can take minutes to stop, and the caller need not see that through. */
const STOP_MILLIS = 5000;

export async function cancelRun(
  { ledger }: Instance,
  executor: Executor,
  id: string,
): Promise<Run> {
  const { before, after } = await ledger.apply(
    id,
    cancel(runError('cancelled', 'The run was cancelled.')),
  );
  const { run } = after ?? before;
  if (run.state !== 'cancelled') {
    const reason = run.finishedAt === null ? 'its commit has begun' : `it has ${run.state}`;
    throw new Refusal('wrong_state', `Run ${id} cannot be cancelled: ${reason}.`);
  }
  await atMost(STOP_MILLIS, Promise.resolve(executor.active(id)?.stopped));
  return toRun(run);
}

export async function retryRun({ ledger, registry }: Instance, id: string): Promise<Run> {
  const { pipeline, given } = await ledger.get(id);
  const refuse = (reason: string) =>
    new Refusal('wrong_state', `Run ${id} cannot be retried: ${reason}.`);
  if (given === null) throw refuse('it was refused before it could start, so trigger a new run');
  if (!registry.has(pipeline)) throw refuse(`this service has no pipeline "${pipeline}"`);
  const { before, after } = await ledger.apply(id, retry);
  if (!after) throw refuse(`its state is "${before.run.state}"`);
  return toRun(after.run);
}

export async function listCursors({ store }: Instance): Promise<Cursor[]> {
  return (await store.gates()).flatMap(({ cursor }) => cursor ?? []);
}

/** The new revision keeps a run that is under way from putting its cursor back. */
export async function resetCursor(instance: Instance, name: string): Promise<void> {
  const wasInUse = await instance.store.updateGate(cursorGate(name), (gate) =>
    gate.cursor || gate.holder !== null
      ? { ...gate, cursor: null, revision: gate.revision + 1 }
      : undefined,
  );
  if (wasInUse) return;
  const known = (await listCursors(instance)).map((cursor) => cursor.name);
  throw new Refusal('unknown_cursor', unknownName('cursor', name, known));
}
