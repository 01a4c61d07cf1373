import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { codeOf, HeadgateError, messageOf } from '../src/model/errors.js';
import { packageRoot } from '../src/package-root.js';
import { adviceOn, provideHeadgate } from './init/dependency.js';
import { completeManifest, headgateIn, readManifest } from './init/manifest.js';
import { printLines } from './terminal.js';

const TEMPLATE = join(packageRoot, 'starter', 'template');

function templateFiles(): string[] {
  return readdirSync(TEMPLATE, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(TEMPLATE, join(entry.parentPath, entry.name)))
    .sort();
}

/** A leading `_` hides a template from npm, Git and other tools, which would act on it. */
function copyTemplate(file: string, folder: string): string {
  const name = file.replace(/^_/, '');
  const target = join(folder, name);
  const content = readFileSync(join(TEMPLATE, file));
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(target, content, { flag: 'wx' });
    return `created  ${name}`;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    return `kept     ${name}`;
  }
}

/** Writes the starter into `folder`, for the Headgate at `home`, and gives lines for the user. */
export function writeStarter(folder: string, home: string): string[] {
  const manifest = readManifest(folder);
  mkdirSync(folder, { recursive: true });
  const dependency = headgateIn(manifest) ?? provideHeadgate(home, folder);
  const report = templateFiles().map((file) => copyTemplate(file, folder));

  const added = completeManifest(folder, dependency, home);
  if (!manifest) report.push('created  package.json');
  else if (added.length === 0) report.push('kept     package.json');
  else report.push(`added to package.json: ${added.join(', ')}`);

  const advice = adviceOn(dependency, folder);
  if (report.includes('kept     .env')) {
    advice.push('Your .env needs HEADGATE_PIPELINES=pipelines and HEADGATE_ROOTS=data.');
  }
  return [...report, ...advice.flatMap((line) => ['', line])];
}

export function init(name: string): void {
  const folder = resolve(name);
  try {
    if (folder === packageRoot) throw new Error("it is Headgate's own folder. Name another");
    printLines(writeStarter(folder, packageRoot));
  } catch (cause) {
    if (cause instanceof HeadgateError) throw cause;
    const message = `Cannot start a project in ${folder}: ${messageOf(cause)}.`;
    throw new HeadgateError('cannot_init', message);
  }
  const quoted = /^[\w./-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  const enter = folder === resolve() ? [] : [`cd ${quoted}`];
  const next = [...enter, 'npm install', 'npm test', 'npx headgate run sales', 'npm run dev'];
  printLines(['', 'Next:', ...next.map((command) => `  ${command}`)]);
}
