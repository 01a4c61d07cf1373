import { codeOf } from '../../model/errors.js';
import type { Cluster, RemoteState } from '../portable/submit/cluster.js';
import type { RemoteJob } from '../runner.js';
import type { DataflowApi } from './api.js';

const FINAL_STATES: Partial<Record<string, RemoteState>> = {
  JOB_STATE_DONE: 'done',
  JOB_STATE_FAILED: 'failed',
  JOB_STATE_CANCELLED: 'cancelled',
  JOB_STATE_DRAINED: 'cancelled',
  JOB_STATE_UPDATED: 'cancelled',
};

/** The jobs of one project and region. */
export class DataflowJobs implements Cluster {
  readonly patienceMs = 600_000;
  readonly replacesWorkers = true;

  constructor(private readonly api: DataflowApi) {}

  async state({ id }: RemoteJob): Promise<RemoteState> {
    try {
      const { currentState = '' } = await this.api.get(id);
      return FINAL_STATES[currentState] ?? 'running';
    } catch (error) {
      if (codeOf(error) === 'not_found') return 'forgotten';
      throw error;
    }
  }

  errors({ id }: RemoteJob): Promise<string[]> {
    return this.api.errors(id);
  }

  async cancel(remote: RemoteJob): Promise<void> {
    if ((await this.state(remote)) === 'running') await this.api.cancel(remote.id);
  }
}
