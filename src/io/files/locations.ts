import { join, posix, resolve } from 'node:path';
import { HeadgateError } from '../../model/errors.js';
import { packageRoot } from '../../package-root.js';
import { escapePattern } from './glob.js';

/** Above what any file system takes: 4,096 bytes on Linux, 1,024 for an object's name. */
export const MAX_LOCATION_LENGTH = 4096;

const SCHEME = /^([a-z][a-z0-9+.-]*):\/\/(.*)$/is;
const BUCKET = /^[a-z0-9][a-z0-9._-]*$/;

interface Folders {
  readonly dataFolder: string;
}

export function isGcs(location: string): boolean {
  return location.startsWith('gs://');
}

/** What is wrong with how a location or pattern is written, if anything. */
export function problemWith(location: string): string | undefined {
  if (location === '') return 'it is empty';
  if (location.length > MAX_LOCATION_LENGTH) return `it is over ${MAX_LOCATION_LENGTH} characters`;
  if (/[\0\r\n]/.test(location)) return 'it holds a line break or a NUL character';

  const [, scheme, rest = ''] = SCHEME.exec(location) ?? [];
  if (scheme === undefined) return undefined;
  if (scheme === 'samples' || scheme === 'data') {
    const leaves = posix.normalize(`./${rest}`).split('/')[0] === '..';
    return leaves ? `".." leads out of ${scheme}://` : undefined;
  }
  if (scheme !== 'gs') return 'use a path, gs://BUCKET/…, samples://… or data://…';
  const [bucket = '', ...names] = rest.split('/');
  if (!BUCKET.test(bucket)) return `"${bucket}" cannot name a bucket`;
  return names.includes('..') ? 'Cloud Storage has no ".."' : undefined;
}

/** The absolute path or `gs://` URL of a location. */
export function resolveLocation(location: string, folders: Folders): string {
  return resolveWith(location, folders, (folder) => folder);
}

/** As `resolveLocation`, but the folders that it puts in front are never taken for wildcards. */
export function resolvePattern(pattern: string, folders: Folders): string {
  return resolveWith(pattern, folders, escapePattern);
}

function resolveWith(location: string, folders: Folders, quote: (folder: string) => string) {
  const problem = problemWith(location);
  if (problem !== undefined) {
    const shown = JSON.stringify(location.slice(0, 200));
    throw new HeadgateError('invalid_location', `${shown} is not a location: ${problem}.`);
  }
  const [, scheme, rest = ''] = SCHEME.exec(location) ?? [];
  if (scheme === 'gs') return location;
  if (scheme === undefined) return resolve(quote(process.cwd()), location);
  const folder = scheme === 'data' ? folders.dataFolder : join(packageRoot, 'samples');
  return resolve(quote(folder), `./${rest}`);
}

/** The pattern of everything that a file sink with this prefix may write or replace. */
export function shardPattern(prefix: string): string {
  return `${escapePattern(prefix)}-*`;
}
