import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../src/model/errors.js';
import { misuse } from '../exit.js';

const entries = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({
  version: z.string().optional(),
  scripts: entries,
  dependencies: entries,
  devDependencies: entries,
});
type Manifest = z.output<typeof manifestSchema>;

const SCRIPTS = {
  start: 'headgate serve',
  dev: 'headgate serve --watch',
  test: 'tsc && vitest run',
};
const TOOLS = ['@types/node', 'typescript', 'vitest'];
/** What `npm init` writes where there is no test script. */
const NO_TEST = 'echo "Error: no test specified" && exit 1';

export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!existsSync(path)) return undefined;
  try {
    const manifest: unknown = JSON.parse(readFileSync(path, 'utf8').trim());
    const { error } = manifestSchema.safeParse(manifest);
    if (error) throw new Error(z.prettifyError(error));
    // Not the parsed copy, which has its fields in another order.
    return manifest as Manifest;
  } catch (error) {
    throw misuse(`Cannot use ${path}: ${messageOf(error)}`);
  }
}

export function headgateIn(manifest: Manifest | undefined): string | undefined {
  return manifest?.dependencies?.headgate ?? manifest?.devDependencies?.headgate;
}

/** Adds what the starter needs to a folder's package.json, and says what that was. */
export function completeManifest(folder: string, headgate: string, home: string): string[] {
  const manifest = readManifest(folder) ?? { private: true, type: 'module' };
  const { scripts = {}, dependencies, devDependencies } = manifest;
  if (scripts.test === NO_TEST) delete scripts.test;
  const packages = { ...dependencies, ...devDependencies };
  const ours = Object.entries(readManifest(home)?.devDependencies ?? {});

  const missing = {
    scripts: Object.entries(SCRIPTS).filter(([name]) => !(name in scripts)),
    dependencies: Object.entries({ headgate }).filter(([name]) => !(name in packages)),
    devDependencies: ours.filter(([name]) => TOOLS.includes(name) && !(name in packages)),
  };
  const added: string[] = [];
  for (const field of ['scripts', 'dependencies', 'devDependencies'] as const) {
    for (const [name, value] of missing[field]) {
      (manifest[field] ??= {})[name] = value;
      added.push(`${field}.${name}`);
    }
  }
  if (added.length === 0) return added;

  const path = join(folder, 'package.json');
  const indent = existsSync(path) ? /^[ \t]+/m.exec(readFileSync(path, 'utf8'))?.[0] : undefined;
  writeFileSync(path, `${JSON.stringify(manifest, null, indent ?? 2)}\n`);
  return added;
}
