import { register } from 'node:module';

// The hooks that load users' TypeScript pipelines serve for the tests' helpers too.
register('../../dist/src/runners/modules/hooks.js', import.meta.url);

/** Imports a TypeScript module of `test/`, such as an installer: `importFromTests('support/tools.ts')`. */
export const importFromTests = (path) => import(`../../test/${path}?headgate-version=1`);
