import { expect, test } from 'vitest';
import { runCli, spawnCli } from '../../support/service.js';

test('it listens on loopback, refuses a port that is taken, and stops on SIGTERM', async () => {
  // HOST is the service's, and the image sets it to every interface.
  const worker = spawnCli(['worker', '--port', '0'], { HOST: '0.0.0.0' });
  const [, port] = await worker.printed(/listening at 127\.0\.0\.1:(\d+)/);
  expect(await runCli(['worker', '--port', port!])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Cannot listen on port ${port}`),
  });
  worker.child.kill('SIGTERM');
  expect((await worker.exited).code).toBe(0);
});

test.each([['--port=70000'], ['--prot=1']])('%s is a misuse', async (flag) => {
  expect((await runCli(['worker', flag])).code).toBe(2);
});
