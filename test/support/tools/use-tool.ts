import { afterAll, beforeAll, beforeEach, TestRunner } from 'vitest';
import { MissingToolchain } from './toolchains.js';

/**
 * Starts something before the enclosing suite, and calls its `stop`, if it has one, afterwards.
 * The object returned is empty until then, so read it only inside hooks and tests.
 * A missing toolchain skips the suite, except in CI, where that is a failure.
 */
export function useTool<T extends object>(start: () => Promise<T>): T {
  const tool: { stop?: () => unknown } = {};
  let missing: string | undefined;
  let stopped: unknown;
  const stop = () => (stopped ??= Promise.resolve(tool.stop?.()));

  // eslint-disable-next-line no-empty-pattern -- vitest reads fixture names from this pattern
  beforeAll(async ({}, suite) => {
    try {
      Object.assign(tool, await start());
    } catch (error) {
      if (!(error instanceof MissingToolchain) || process.env.CI) throw error;
      missing = error.message;
      console.warn(`Skipping "${suite.name}". ${missing}`);
      dropHooks(suite);
    }
    return stop;
  });
  // Both are needed: vitest forgets what `beforeAll` returned if a later one throws, and a later
  // tool that is missing drops this hook.
  afterAll(stop);
  beforeEach(({ skip }) => {
    if (missing) skip(missing);
  });
  return tool as T;
}

/** vitest cannot skip a suite that has begun, and the suite's other hooks count on the tool. */
function dropHooks(suite) {
  const hooks = TestRunner.getSuiteHooks(suite);
  for (const kind of ['beforeAll', 'afterEach', 'afterAll'] as const) hooks[kind].length = 0;
  for (const task of suite.tasks) if (task.type === 'suite') dropHooks(task);
}
