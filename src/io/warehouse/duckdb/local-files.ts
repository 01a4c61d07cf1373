import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunContext } from '../../../model/context.js';
import type { StagedFile } from '../../../model/sink.js';
import { copyFile } from '../../files/file-systems.js';
import { isGcs } from '../../files/locations.js';
import { findStaged } from '../staging.js';

/**
 * Brings staged files to this disk before `use` takes the warehouse's lock. A failure is thrown only
 * when `use` asks for the paths: a commit that has already happened has no need of them.
 */
export async function withLocalFiles<T>(
  files: readonly StagedFile[],
  context: RunContext,
  use: (localPaths: () => string[]) => Promise<T>,
): Promise<T> {
  let downloads: string | undefined;
  const paths: string[] = [];
  let localPaths = () => paths;
  try {
    for (const { location } of files) {
      const file = await findStaged(location, context);
      let path = location;
      if (isGcs(location)) {
        await mkdir(context.dataFolder, { recursive: true });
        downloads ??= await mkdtemp(join(context.dataFolder, 'download-'));
        path = join(downloads, `${paths.length}.jsonl`);
        await copyFile(file, path, context);
      }
      paths.push(path);
    }
  } catch (error) {
    localPaths = () => {
      throw error;
    };
  }
  try {
    return await use(localPaths);
  } finally {
    if (downloads !== undefined) await rm(downloads, { recursive: true, force: true });
  }
}
