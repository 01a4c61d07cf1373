import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/context.js';
import { runCli } from '../support/service.js';

async function optionsIn(folder: string, env = {}) {
  const { stdout } = await runCli(['list', '--json'], { HEADGATE_STORE: 'memory', ...env }, folder);
  return JSON.parse(stdout)[0].options;
}

test('a real variable beats .env.local, which beats .env, as Windows writes them too', async () => {
  const folder = scratchFolder();
  const shared = 'HEADGATE_BUCKET=shared\r\nHEADGATE_REGION=us-east1\r\n';
  const local = 'HEADGATE_REGION=europe-west1\nGOOGLE_CLOUD_PROJECT=local-project\n';
  writeFileSync(join(folder, '.env'), `\ufeff${shared}`);
  writeFileSync(join(folder, '.env.local'), `\ufeff${local}`, 'utf16le');
  expect(await optionsIn(folder, { GOOGLE_CLOUD_PROJECT: 'real-project' })).toMatchObject({
    tempLocation: 'gs://shared/temp',
    region: 'europe-west1',
    project: 'real-project',
  });
});

test('a folder named .env is left alone', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, '.env'));
  expect(await optionsIn(folder)).toMatchObject({ region: 'us-central1' });
});
