import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { RunSettings } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';
import { parseGlob } from './glob.js';
import { isGcs, resolveLocation, resolvePattern } from './locations.js';

type Limits = Pick<RunSettings, 'roots' | 'dataFolder'>;

/**
 * Whether all that a pattern can name lies in the roots, once `..` and links are followed. For an
 * output prefix, pass its `shardPattern`. A link that only a wildcard reaches is caught when the
 * files are listed.
 */
export async function isInsideRoots(pattern: string, limits: Limits): Promise<boolean> {
  const { prefix, isLiteral } = parseGlob(resolvePattern(pattern, limits));
  const isAllowed = await rootCheck(limits);
  return isAllowed(isLiteral ? prefix : prefix.slice(0, prefix.lastIndexOf('/') + 1));
}

/** Fails unless the pattern lies in the roots. */
export async function requirePatternInRoots(pattern: string, limits: Limits): Promise<void> {
  if (!(await isInsideRoots(pattern, limits))) throw outsideRoots(pattern);
}

/** Fails unless each of these resolved paths lies in the roots. */
export async function requirePathsInRoots(paths: readonly string[], limits: Limits): Promise<void> {
  const isAllowed = await rootCheck(limits);
  for (const path of paths) if (!(await isAllowed(path))) throw outsideRoots(path);
}

function outsideRoots(location: string): HeadgateError {
  return new HeadgateError(
    'outside_roots',
    `${location} leads outside the places that this run may use. An operator can add one to HEADGATE_ROOTS.`,
  );
}

async function rootCheck(limits: Limits): Promise<(path: string) => Promise<boolean>> {
  if (limits.roots === null) return () => Promise.resolve(true);
  const roots = await Promise.all(
    limits.roots.map(async (root) => asFolder(await realLocation(resolveLocation(root, limits)))),
  );
  return async (path) => {
    const real = asFolder(await realLocation(path));
    // An object may be named like a folder, and then it lies beside that folder.
    const beside = isGcs(path) && !path.endsWith('/') ? real : undefined;
    return roots.some((root) => real.startsWith(root) && root !== beside);
  };
}

function asFolder(path: string): string {
  return path.endsWith('/') ? path : `${path}/`;
}

/** Follows the links in as much of the path as exists. */
async function realLocation(path: string): Promise<string> {
  if (isGcs(path)) return path;
  try {
    return await realpath(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(await realLocation(parent), basename(path));
  }
}
