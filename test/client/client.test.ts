import { expect, onTestFinished, test, vi } from 'vitest';
import { HeadgateClient } from '../../src/client/index.js';
import type echo from '../routes/fixtures/echo.js';
import { fixtures } from '../routes/support.js';
import { useService } from '../support/service.js';
import { freePort } from '../support/tools.js';

const api = useService({ ...fixtures, HEADGATE_AUTH: 'token', HEADGATE_TOKEN: 't' });
const client = () => new HeadgateClient({ url: `${api.url}/`, token: async () => 't' });

test('triggers a run and waits for it', async () => {
  const run = await client().run<typeof echo>('echo', { params: { rowCount: 2 } });
  expect(run).toMatchObject({ state: 'succeeded', params: { rowCount: 2 } });
});

test('throws with the run if that fails', async () => {
  await expect(client().run('misbehave', { params: { how: 'throw' } })).rejects.toMatchObject({
    code: 'run_failed',
    message: expect.stringContaining('cursed'),
    run: { state: 'failed' },
  });
});

test('throws with the issues if the request is refused', async () => {
  await expect(client().trigger('echo', { params: { rowCount: 'x' } })).rejects.toMatchObject({
    status: 400,
    issues: [{ path: 'params.rowCount' }],
  });
});

test('stops waiting when aborted, and can cancel the run', async () => {
  const { id } = await client().trigger('misbehave', { params: { how: 'wait' } });
  const abort = new AbortController();
  const waiting = client().wait(id, abort);
  abort.abort(new Error('enough'));
  await expect(waiting).rejects.toThrow('enough');
  await client().cancel(id);
  expect((await client().wait(id)).state).toBe('cancelled');
});

test('sends a trigger again if its answer is lost, and makes one run', async () => {
  const realFetch = fetch;
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementationOnce(async (...request) => {
    await realFetch(...request);
    throw new TypeError('fetch failed');
  });
  onTestFinished(() => spy.mockRestore());

  const { id } = await client().trigger('echo', { params: { input: 'once' } });
  const { runs } = await api.service.list();
  expect(spy).toHaveBeenCalledTimes(2);
  expect(runs.filter(({ params }) => params.input === 'once')).toMatchObject([{ id }]);
});

test('gives up on a service that is not there', async () => {
  const lonely = new HeadgateClient({
    url: `http://127.0.0.1:${await freePort()}`,
    maxAttempts: 1,
  });
  await expect(lonely.trigger('echo')).rejects.toMatchObject({ code: 'unreachable' });
});
