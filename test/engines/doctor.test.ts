import { expect, test } from 'vitest';
import { runCli } from '../support/service.js';
import { usePrism } from './support/use-engine.js';

const prism = usePrism();

test('doctor passes a job server while it is up, and fails it once it is down', async () => {
  expect((await runCli(['doctor'], prism.env)).stdout).toMatch(/^ok +Job server/m);
  await prism.stop();
  const { code, stdout } = await runCli(['doctor'], prism.env);
  expect(stdout).toMatch(/^FAILED +Job server .*Start it, or correct HEADGATE_JOB_ENDPOINT/m);
  expect(code).toBe(1);
});
