import { register } from 'node:module';

// The hooks that load users' TypeScript pipelines serve for the project's own modules too.
register('../../dist/src/runners/modules/hooks.js', import.meta.url);

/** Imports a TypeScript module by its path in the project, such as `test/support/tools.ts`. */
export const importSource = (path) => import(`../../${path}?headgate-version=1`);
