import { expect, onTestFinished, test } from 'vitest';
import { DataflowApi } from '../../../src/runners/dataflow/api.js';
import { createJob } from '../../../src/runners/dataflow/create-job.js';
import { DataflowRunner } from '../../../src/runners/dataflow/dataflow-runner.js';
import { runContext } from '../../support/context.js';
import { runJob } from '../run-job.js';
import { startApiDouble } from './api-double.js';

/** A job that runs until it is cancelled. */
async function idle() {
  let state = 'RUNNING';
  return {
    state: async () => state,
    cancel: async () => void (state = 'CANCELLED'),
    errors: async () => [],
  };
}

async function setUp(conflicts = false) {
  const double = await startApiDouble(idle);
  onTestFinished(double.stop);
  double.behaviour.conflicts = conflicts;
  const api = new DataflowApi({ project: 'shop', region: 'europe-west1' }, double.env);
  const create = (runId: string, attempt: number) =>
    createJob(
      api,
      { name: 'nightly', clientRequestId: `${runId}-${attempt}` },
      runContext({ runId }),
    );
  const states = () => Promise.all(double.jobs.map(({ execution }) => execution.state()));
  return { ...double, create, states };
}

test.each([false, true])('a lost answer makes no second job (409: %s)', async (conflicts) => {
  const { behaviour, create, jobs } = await setUp(conflicts);
  behaviour.failures.push(503);
  const { id } = await create('run', 1);
  expect(jobs).toMatchObject([{ id }]);
});

test.each([false, true])(
  "an earlier attempt's job is replaced, and another run's is not (409: %s)",
  async (conflicts) => {
    const { create, states } = await setUp(conflicts);
    await create('run', 1);
    await create('run', 2);
    await expect(create('other', 1)).rejects.toMatchObject({
      code: 'job_name_in_use',
      retryable: true,
    });
    expect(await states()).toEqual(['CANCELLED', 'RUNNING']);
  },
);

test('a refusal names the project and the role', async () => {
  const { behaviour, create } = await setUp();
  behaviour.failures.push(403);
  await expect(create('run', 1)).rejects.toMatchObject({
    code: 'permission_denied',
    retryable: false,
    message: expect.stringMatching(/project shop .*The double says no.*roles\/dataflow\.developer/),
  });
});

test('a job that no attempt follows is cancelled', async () => {
  const { create, env, states } = await setUp();
  const { id } = await create('run', 1);
  await new DataflowRunner().abandon(
    { id, handle: { project: 'shop', region: 'europe-west1' } },
    runContext({ env }),
  );
  expect(await states()).toEqual(['CANCELLED']);
});

test('all that is not configured is named at once', async () => {
  const context = runContext({ project: undefined });
  await expect(runJob(new DataflowRunner(), 'conformance', {}, { context })).rejects.toThrow(
    /GOOGLE_CLOUD_PROJECT.*HEADGATE_DATAFLOW_IMAGE.*HEADGATE_BUCKET/,
  );
});
