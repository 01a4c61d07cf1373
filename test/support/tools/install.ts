import { execFile, type ExecFileOptions } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import {
  lstat,
  mkdir,
  mkdtemp,
  readlink,
  realpath,
  rm,
  symlink,
  writeFile,
} from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { packageRoot } from '../../../src/package-root.js';
import { findPython } from './toolchains.js';

const DONE = '.installed';
/** A claim this old is abandoned, even if another process now has its owner's id. */
const LONGEST_INSTALL_MS = 9 * 60_000;

/** Runs a command to its end and gives its output. A failure carries what it printed. */
export async function run(command: string, args: string[], options: ExecFileOptions = {}) {
  const settings = { maxBuffer: 2 ** 26, ...options, encoding: 'utf8' as const };
  return (await promisify(execFile)(command, args, settings)).stdout;
}

/**
 * Gives the folder that `install` filled, calling it only if no process has finished that before.
 * `pins` is whatever decides the contents: change it and the tool is installed afresh.
 *
 * Each try has a folder of its own, claimed by an atomic symlink and marked when complete. So the
 * remains of a killed install are never used, and a lost race costs at worst a second copy.
 */
export async function installTool(
  name: string,
  pins: unknown,
  install: (folder: string) => Promise<unknown>,
) {
  await mkdir(join(packageRoot, '.tools'), { recursive: true });
  const tools = await realpath(join(packageRoot, '.tools'));
  // A venv holds its own absolute path, so a clone that has moved must install again.
  const digest = createHash('sha256')
    .update(JSON.stringify([tools, pins]))
    .digest('hex');
  const claim = join(tools, `${name}-${digest.slice(0, 8)}`);
  for (;;) {
    const claimed = await readlink(claim).catch(() => undefined);
    if (claimed === undefined) {
      const folder = await tryInstall(claim, install);
      if (folder) return folder;
      continue;
    }
    const folder = join(tools, claimed);
    // In this order, an owner that finishes and exits in between is not taken for dead.
    const abandoned = await isAbandoned(claim, claimed);
    if (existsSync(join(folder, DONE))) return folder;
    await (abandoned ? discard(claim, folder) : sleep(100));
  }
}

async function tryInstall(claim: string, install: (folder: string) => Promise<unknown>) {
  const folder = await mkdtemp(`${claim}.${process.pid}.`);
  try {
    await symlink(basename(folder), claim);
    await install(folder);
    await writeFile(join(folder, DONE), '');
    return folder;
  } catch (error) {
    await discard(claim, folder);
    const { code, dest } = error as { code?: string; dest?: string };
    if (code === 'EEXIST' && dest === claim) return undefined;
    throw error;
  }
}

async function isAbandoned(claim: string, claimed: string) {
  try {
    process.kill(Number(claimed.split('.').at(-2)), 0);
    return Date.now() - (await lstat(claim)).mtimeMs > LONGEST_INSTALL_MS;
  } catch {
    return true;
  }
}

async function discard(claim: string, folder: string) {
  const claimed = await readlink(claim).catch(() => undefined);
  if (claimed === basename(folder)) await rm(claim, { force: true });
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
}

interface PipOptions {
  /** The oldest Python that will do. */
  python?: string;
  /** Packages to install without what they ask for. */
  withoutDependencies?: string[];
  /** Further set-up, done once. */
  finish?: (folder: string) => Promise<unknown>;
}

/** A venv with these packages (`name==version`). Its commands are in `FOLDER/bin`. */
export function installPip(name: string, packages: string[], options: PipOptions = {}) {
  const { python = '3.10', withoutDependencies = [], finish } = options;
  return installTool(name, [packages, withoutDependencies, python], async (folder) => {
    await run(findPython(python), ['-m', 'venv', folder]);
    // Compiling every module ahead takes longer than the rest of the install.
    const pip = (args: string[]) =>
      run(join(folder, 'bin/python'), ['-m', 'pip', 'install', '--no-compile', ...args]);
    await pip(packages);
    if (withoutDependencies.length > 0) await pip(['--no-deps', ...withoutDependencies]);
    await finish?.(folder);
  });
}

/** A folder with these packages (`name@version`) in its `node_modules`. No install script runs. */
export function installNpm(name: string, packages: string[]) {
  return installTool(name, packages, async (folder) => {
    await writeFile(join(folder, 'package.json'), '{ "private": true }\n');
    const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund'];
    await run('npm', ['install', ...flags, ...packages], { cwd: folder });
  });
}
