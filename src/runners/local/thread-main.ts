// The entry point of a worker thread.
import { getPriority, setPriority } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { Executor } from '../../engine/executor.js';
import '../../index.js'; // Every pipeline imports this, so a warm thread has it loaded.
import { toFailure } from '../../model/errors.js';
import { rebuildGraph, type GraphRecipe } from '../modules/rebuild-graph.js';
import type { FromThread, Request, ThreadData, ToThread } from './messages.js';
import { perform, type TaskHost } from './perform.js';
import type { JobSpec } from './tasks.js';

/** A step that logs every element must not flood the service's thread. */
const MAX_LOG_ENTRIES_PER_TASK = 1000;

const { currentStep } = workerData as ThreadData;
const post = (message: FromThread) => parentPort?.postMessage(message);

/** This thread's part in one job. */
class Engagement {
  readonly aborter = new AbortController();
  #executor: Executor | undefined;
  #stepIndexes = new Map<string, number>();
  #logged = 0;

  readonly #host: TaskHost = {
    signal: this.aborter.signal,
    progress: (tally) => post({ kind: 'progress', tally }),
    entered: (step) => {
      currentStep[0] = this.#stepIndexes.get(step) ?? -1;
    },
    log: (level, message, step) => {
      this.#logged += 1;
      if (this.#logged <= MAX_LOG_ENTRIES_PER_TASK) post({ kind: 'log', level, message, step });
      if (this.#logged !== MAX_LOG_ENTRIES_PER_TASK + 1) return;
      const notice = `A bundle logs at most ${MAX_LOG_ENTRIES_PER_TASK} entries. The rest is dropped.`;
      post({ kind: 'log', level: 'warn', message: notice, step });
    },
  };

  constructor(
    private readonly recipe: GraphRecipe,
    private readonly job: JobSpec,
  ) {}

  async answer(request: Request): Promise<unknown> {
    this.#logged = 0;
    currentStep[0] = -1;
    if (request.kind === 'end') return this.#discardExecutor();
    try {
      this.#executor ??= await this.#newExecutor();
      return await perform(this.#executor, this.job, request, this.#host);
    } catch (error) {
      await this.#discardExecutor();
      throw error;
    }
  }

  async #newExecutor(): Promise<Executor> {
    const graph = await rebuildGraph(this.recipe);
    this.#stepIndexes = new Map(graph.steps.map((step, index) => [step.name, index]));
    return new Executor(graph);
  }

  async #discardExecutor(): Promise<void> {
    await this.#executor?.close();
    this.#executor = undefined;
  }
}

let engagement: Engagement | undefined;

async function reply(request: Request): Promise<void> {
  try {
    const outcome = await engagement?.answer(request);
    // A rejection that a step left unhandled surfaces at the end of this turn, and must fail the task.
    await setImmediate();
    post({ kind: 'done', outcome });
  } catch (error) {
    post({ kind: 'failed', failure: toFailure(error) });
  }
}

parentPort?.on('message', (message: ToThread) => {
  if (message.kind === 'begin') engagement = new Engagement(message.recipe, message.job);
  else if (message.kind === 'abort') engagement?.aborter.abort();
  else void reply(message);
});

// On Linux a priority belongs to one thread, so this lets requests go first while every core is busy.
if (process.platform === 'linux') {
  try {
    setPriority(Math.min(19, getPriority() + 10));
  } catch {
    // Some sandboxes refuse. The service is only less responsive for it.
  }
}
