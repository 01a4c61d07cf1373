import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../model/errors.js';
import { agenda } from './state/agenda.js';
import { atMost } from './alarm.js';
import { invalidCursor } from './attempt/chunks.js';
import { cleanUpEndedRuns, startHousekeeping } from './dispatch/clean-up.js';
import { cancelRun, listCursors, resetCursor, retryRun } from './control.js';
import { startDispatcher } from './dispatch/dispatcher.js';
import { Executor } from './dispatch/executor.js';
import type { Instance } from './instance.js';
import { Intake } from './intake/intake.js';
import { readLogs, readRejects } from './attempt/journal.js';
import { logEvents } from './dispatch/log-events.js';
import { seeThrough } from './dispatch/own-run.js';
import { QueueLength } from './intake/queue-length.js';
import { RUN_ID, toRun } from './state/record.js';
import { Refusal } from './refusal.js';
import { describePipeline } from './registry.js';
import type { Run } from './schemas.js';
import type { Service, ServiceSetup } from './service.js';
import { watchRun } from './watch.js';
import { startWebhook } from './dispatch/webhook.js';

/** Sets an instance's parts to work, and puts the service's interface in front of them. */
export function startService(instance: Instance, role: ServiceSetup['role']): Service {
  const { config, log, store, ledger, registry, runners, background } = instance;
  const executor = new Executor(instance);
  const queue = new QueueLength(instance);
  const intake = new Intake(instance, queue, role === 'command');
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  let shutdown: Promise<void> | undefined;

  cleanUpEndedRuns(instance, executor);
  startWebhook(instance, role === 'server');
  if (role === 'server') {
    logEvents(instance);
    startHousekeeping(instance, executor);
    startDispatcher(instance, executor);
  }

  function requireOpen(): void {
    if (background.stopping.aborted)
      throw new Refusal('shutting_down', 'The service is shutting down.');
  }

  async function shutDown(graceSeconds: number): Promise<void> {
    const graceEnds = Date.now() + graceSeconds * 1000;
    background.stop();
    await atMost(graceSeconds * 1000, executor.idle());
    await atMost(1000, executor.handBackAll());
    closing.abort();
    await atMost(Math.max(1200, graceEnds - Date.now()), background.settled());
    // Those who were waiting take a last look at their runs.
    await setImmediate();
    await atMost(800, Promise.allSettled([runners.close(), store.close()]));
  }

  return {
    defaultPipeline: config.defaultPipeline,
    pipelines: () => registry.all().map(describePipeline),
    pipeline: (name) => describePipeline(registry.get(name)),
    reload: () => registry.load(),

    async trigger(request) {
      requireOpen();
      const triggered = await intake.trigger(request);
      if (role === 'command' && triggered.created) {
        const { id } = triggered.run;
        background.start('carry out a run', () => seeThrough(instance, executor, id), {
          runId: id,
        });
      }
      return triggered;
    },
    async recordFailure(request, error) {
      requireOpen();
      return intake.recordFailure(request, error);
    },

    get: async (id) => toRun(await ledger.get(id)),
    async list({ pipeline, state, limit = 50, cursor } = {}) {
      if (cursor !== undefined && !RUN_ID.test(cursor)) throw invalidCursor();
      if (pipeline !== undefined && !/^[\w.-]{0,100}$/.test(pipeline))
        return { runs: [], nextCursor: null };
      const found = await store.list({ pipeline, state, before: cursor, limit: limit + 1 });
      const runs = found.slice(0, limit).map((run) => toRun(ledger.withProgress(run)));
      return { runs, nextCursor: found.length > limit ? (runs.at(-1)?.id ?? null) : null };
    },
    async wait(id, { seconds = Infinity, signal } = {}) {
      let latest: Run | undefined;
      const deadline = Date.now() + seconds * 1000;
      for await (latest of watchRun(instance, id, [signal, closing.signal], deadline));
      return latest ?? toRun(await ledger.get(id));
    },
    watch: (id, signal) => watchRun(instance, id, [signal, closing.signal]),
    cancel: (id) => cancelRun(instance, executor, id),
    retry: (id) => retryRun(instance, id),
    logs: async (id, page = {}) => readLogs(store, await ledger.get(id), page),
    rejects: async (id, page = {}) => readRejects(store, await ledger.get(id), page),

    cursors: () => listCursors(instance),
    resetCursor: (name) => resetCursor(instance, name),

    async ready() {
      requireOpen();
      await store.scan(agenda.queued, 1);
    },
    load: async () => ({ running: executor.running, queued: await queue.get() }),
    subscribe: (listener) =>
      ledger.subscribe((event) => {
        try {
          listener(event.type === 'log' ? event : { type: event.type, run: toRun(event.run) });
        } catch (error) {
          log.error({}, `A listener to the service's events failed: ${messageOf(error)}`);
        }
      }),
    shutdown: (graceSeconds = 6) => (shutdown ??= shutDown(graceSeconds)),
  };
}
