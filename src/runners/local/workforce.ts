import { availableParallelism } from 'node:os';
import { SpillFile } from '../../engine/shuffle/spill-file.js';
import type { GraphRecipe } from '../modules/rebuild-graph.js';
import { Crew } from './crew.js';
import type { JobSpec } from './tasks.js';
import { ThreadPool } from './thread-pool.js';
import type { RequestListener } from './thread.js';

const DEFAULT_MEMORY_MB = 256;
/** Beside the engine's budget, a thread's heap holds side inputs and whatever steps keep. */
const LEAST_HEAP_MB = 1024;

export interface WorkforceOptions {
  readonly threads?: number;
  readonly memoryMb?: number;
}

interface Terms extends Omit<JobSpec, 'memoryBytes' | 'shuffleFile'> {
  readonly spillFolder: string;
}

/** The threads and memory that a process has for users' code, whichever runner hands out the work. */
export class Workforce {
  readonly #pool: ThreadPool;
  readonly #memoryMb: number;

  constructor({
    threads = availableParallelism(),
    memoryMb = DEFAULT_MEMORY_MB,
  }: WorkforceOptions = {}) {
    this.#memoryMb = memoryMb;
    this.#pool = new ThreadPool(threads, Math.max(LEAST_HEAP_MB, 2 * memoryMb));
  }

  get threads(): number {
    return this.#pool.size;
  }

  warm(): void {
    this.#pool.warm();
  }

  /** A crew for one job, with a shuffle file of its own. The caller closes it. */
  hire(recipe: GraphRecipe, { spillFolder, ...terms }: Terms, listener: RequestListener): Crew {
    const job: JobSpec = {
      ...terms,
      env: { ...terms.env },
      memoryBytes: (this.#memoryMb * 2 ** 20) / this.threads,
      shuffleFile: SpillFile.create(spillFolder).handle,
    };
    return new Crew(this.#pool, recipe, job, listener);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}
