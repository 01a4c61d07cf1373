import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeStarter } from '../../cli/init.js';
import { packageRoot } from '../../src/package-root.js';
import { scratchFolder } from '../support/context.js';
import { runCli } from '../support/service.js';

const GIT_URL = 'git+https://example.com/headgate.git#v1';
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const manifestOf = (folder: string) => JSON.parse(read(folder, 'package.json'));

/** A folder as `npm install ORIGIN` leaves it. */
function installedFrom(origin: string, fields = {}) {
  const folder = scratchFolder();
  const home = join(folder, 'node_modules', 'headgate');
  mkdirSync(home, { recursive: true });
  copyFileSync(join(packageRoot, 'package.json'), join(home, 'package.json'));
  const manifest = { ...fields, dependencies: { headgate: origin } };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest, null, '\t'));
  return { folder, home };
}

test('the starter runs with no variable set', async () => {
  const { folder } = installedFrom(GIT_URL);
  const { code, stdout } = await runCli(['init'], {}, folder);
  expect([code, stdout]).toEqual([0, expect.stringContaining('created  .gitignore')]);

  const run = JSON.parse((await runCli(['run', 'sales', '--json'], {}, folder)).stdout);
  expect(run).toMatchObject({ state: 'succeeded', rejected: 1, outputs: [{ rows: 4 }] });
});

test('a new folder depends on the URL that Headgate came from', () => {
  const project = join(scratchFolder(), 'new', 'project');
  writeStarter(project, installedFrom(GIT_URL).home);
  expect(manifestOf(project)).toMatchObject({ private: true, dependencies: { headgate: GIT_URL } });
  expect(Object.keys(manifestOf(project).devDependencies)).toContain('vitest');
});

test('a new folder gets its own copy of the file that Headgate came from', () => {
  const { folder, home } = installedFrom('file:download.tgz');
  writeFileSync(join(folder, 'download.tgz'), 'packed');
  const project = scratchFolder();
  writeStarter(project, home);
  const { headgate } = manifestOf(project).dependencies;
  expect(headgate).toMatch(/^file:headgate-[\d.]+\.tgz$/);
  expect(read(project, headgate.slice('file:'.length))).toBe('packed');
});

test('what is there stays, and package.json only gains what it lacks', () => {
  const own = { type: 'commonjs', scripts: { test: 'jest' }, devDependencies: { vitest: '3' } };
  const { folder, home } = installedFrom('file:../headgate.tgz', own);
  for (const file of ['Dockerfile', '.env']) writeFileSync(join(folder, file), 'mine');

  const report = writeStarter(folder, home).join('\n');
  expect([read(folder, 'Dockerfile'), read(folder, '.env')]).toEqual(['mine', 'mine']);
  expect(manifestOf(folder)).toMatchObject({
    ...own,
    scripts: { test: 'jest', start: 'headgate serve' },
  });
  expect(read(folder, 'package.json')).toContain('\n\t"scripts"');
  expect(report).toContain('Your .env needs HEADGATE_PIPELINES=pipelines');
  expect(report).toContain('which `docker build` cannot reach');

  expect(writeStarter(folder, home).join('\n')).not.toMatch(/created|added/);
});

test("npm's placeholder gives way to a real test script", () => {
  const scripts = { test: 'echo "Error: no test specified" && exit 1' };
  const { folder, home } = installedFrom(GIT_URL, { scripts });
  writeStarter(folder, home);
  expect(manifestOf(folder).scripts.test).toContain('vitest');
});

test('a damaged package.json is named, and nothing is written', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "name": ');
  const { code, stderr } = await runCli(['init', folder]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(join(folder, 'package.json'))]);
  expect(readdirSync(folder)).toEqual(['package.json']);
});
