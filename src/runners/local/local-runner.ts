import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { SpillFile } from '../../engine/shuffle/spill-file.js';
import { recipeOf } from '../modules/rebuild-graph.js';
import type { Job, JobObserver, JobResult, Runner } from '../runner.js';
import { Coordinator } from './coordinator.js';
import { Crew } from './crew.js';
import type { JobSpec } from './tasks.js';
import { ThreadPool } from './thread-pool.js';

const DEFAULT_MEMORY_MB = 256;
/** Beside the engine's budget, a thread's heap holds side inputs and whatever steps keep. */
const LEAST_HEAP_MB = 1024;
const TRIES_PER_BUNDLE = 3;

export interface LocalRunnerOptions {
  readonly threads?: number;
  readonly memoryMb?: number;
}

/** Runs jobs on worker threads of this process. */
export class LocalRunner implements Runner {
  readonly #pool: ThreadPool;
  readonly #memoryMb: number;

  constructor({
    threads = availableParallelism(),
    memoryMb = DEFAULT_MEMORY_MB,
  }: LocalRunnerOptions = {}) {
    this.#memoryMb = memoryMb;
    this.#pool = new ThreadPool(threads, Math.max(LEAST_HEAP_MB, 2 * memoryMb));
  }

  /** Starts the threads ahead of the first job. */
  warm(): void {
    this.#pool.warm();
  }

  async run(job: Job, observer: JobObserver): Promise<JobResult> {
    const { env, signal, log: _log, ...settings } = job.context;
    signal.throwIfAborted();
    const threads = this.#pool.size;
    const shuffleFile = SpillFile.create(join(settings.dataFolder, 'spill'));
    const spec: JobSpec = {
      settings,
      env: { ...env },
      plans: job.plans,
      cursors: job.cursors,
      parallelism: threads,
      memoryBytes: (this.#memoryMb * 2 ** 20) / threads,
      shuffleFile: shuffleFile.handle,
    };
    const crew = new Crew(this.#pool, recipeOf(job), spec, {
      steps: job.graph.steps.map((step) => step.name),
      log: (level, message, step) => observer.log(level, message, step),
    });
    const options = { threads, triesPerBundle: TRIES_PER_BUNDLE };
    try {
      return await unlessAborted(signal, new Coordinator(job.graph, crew, observer, options).run());
    } finally {
      // In this order: a thread that wrote after the close could hit another file's descriptor.
      await crew.close();
      shuffleFile.close();
    }
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}

function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
