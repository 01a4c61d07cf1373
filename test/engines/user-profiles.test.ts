import { expect, test } from 'vitest';
import { queryWarehouse } from '../../src/io/warehouse/query.js';
import {
  expectedProfiles,
  projects,
  useProfileSources,
} from '../pipelines/support/user-profiles.js';
import { runContext, scratchFolder } from '../support/context.js';
import { runCli } from '../support/service.js';
import { usePrism } from './support/use-engine.js';

const prism = usePrism();
const sources = useProfileSources();

test('user-profiles joins its five sources on Prism', async () => {
  const dataFolder = scratchFolder();
  const env = { ...sources(), ...prism.env, HEADGATE_DATA: dataFolder };
  const run = await runCli(
    ['run', 'user-profiles', '--projects', projects.join(), '--runner', 'portable'],
    env,
  );
  expect(run.code, run.stderr).toBe(0);

  const sql = 'SELECT * FROM Dataset.UserProfile ORDER BY user_id';
  expect((await queryWarehouse(sql, runContext({ env, dataFolder }))).rows).toEqual(
    expectedProfiles,
  );
});
