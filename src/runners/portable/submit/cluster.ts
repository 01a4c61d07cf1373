import type { RemoteJob } from '../../runner.js';
import type { WorkerEnvironment } from './translate.js';

export type RemoteState = 'running' | 'done' | 'failed' | 'cancelled' | 'forgotten';

/** A service that runs Beam pipelines. An error that is retryable means that it did not answer. */
export interface Cluster {
  /** How long the service, or the job's folder, may be out of reach. */
  readonly patienceMs: number;
  /** Whether it notices a dead worker, and gives that worker's bundles to another. */
  readonly replacesWorkers: boolean;
  state(remote: RemoteJob): Promise<RemoteState>;
  /** What the service says went wrong. */
  errors(remote: RemoteJob): Promise<string[]>;
  /** A job that has ended counts as cancelled. */
  cancel(remote: RemoteJob): Promise<void>;
}

/** The workers of one job. */
export interface Staffing {
  readonly environment: WorkerEnvironment;
  /** Stops them, if they are in this process. Others stop when they find the job's folder shut. */
  readonly dismiss?: () => Promise<void>;
}
