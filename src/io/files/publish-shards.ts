import type { RunContext } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';
import type { Commit, Output } from '../../model/sink.js';
import { mapConcurrently } from './concurrently.js';
import type { FileInfo } from './file-system.js';
import { copyFile, fileSystemFor } from './file-systems.js';
import { shardPattern } from './locations.js';
import { requirePatternInRoots } from './roots.js';

export interface ShardPlan {
  readonly version: number;
  /** Resolved, so that any instance finishes the commit in the same place. */
  readonly prefix: string;
  readonly suffix: string;
  readonly minShards: number;
  /** A staged file with no rows, to pad with. It also shows that the staging folder is still there. */
  readonly emptyShard: string;
}

const SHARD_NUMBERS = /^-\d{5,}-of-\d{5,}/;
const MAX_TRIES = 3;

const digits = (number: number) => String(number).padStart(5, '0');

/**
 * Replaces the shards under a prefix with the staged files.
 *
 * Each try first notes the versions of the shards that are there, then looks for this commit's
 * receipt, and only then changes shards, each on condition that it is as noted. So a try that was
 * cut off can be repeated, and one that wakes up late cannot touch what a later run wrote.
 */
export async function publishShards(
  commit: Commit<ShardPlan>,
  context: RunContext,
): Promise<Output> {
  const { plan, files } = commit;
  if (plan.version !== 1) {
    const message = `the commit to ${plan.prefix} was planned by a newer Headgate (format ${plan.version}).`;
    throw new HeadgateError('unknown_version', message);
  }
  await requirePatternInRoots(shardPattern(plan.prefix), context);

  const count = Math.max(files.length, plan.minShards);
  const nameOf = (shard: string) => `${plan.prefix}-${shard}-of-${digits(count)}${plan.suffix}`;
  const shards = Array.from({ length: count }, (_, index) => ({
    from: files[index]?.location ?? plan.emptyShard,
    to: nameOf(digits(index)),
  }));
  for (let tries = 1; ; tries++) {
    try {
      await publishOnce(commit, shards, context);
      const rows = files.reduce((sum, file) => sum + file.rows, 0);
      return { kind: 'files', target: nameOf(count === 1 ? digits(0) : '*'), rows };
    } catch (error) {
      const raced = error instanceof HeadgateError && error.code === 'file_changed';
      if (!raced || tries === MAX_TRIES) throw error;
    }
  }
}

async function publishOnce(
  { id, plan, files }: Commit<ShardPlan>,
  shards: readonly { from: string; to: string }[],
  context: RunContext,
): Promise<void> {
  const target = fileSystemFor(plan.prefix, context);
  const staging = fileSystemFor(plan.emptyShard, context);
  const receipt = `${plan.emptyShard}.${id}.done`;

  const listed = await target.list(shardPattern(plan.prefix));
  const earlier = new Map(
    listed
      .filter(({ path }) => SHARD_NUMBERS.test(path.slice(plan.prefix.length)))
      .map(({ path, version }) => [path, version]),
  );
  const staged = await mapConcurrently(shards, async ({ from, to }) => ({
    file: await staging.stat(from),
    to,
  }));
  if (await staging.stat(receipt)) return;
  if (!staged.every((shard): shard is { file: FileInfo; to: string } => !!shard.file)) {
    const message = `the files staged for ${plan.prefix} are gone. Run the pipeline again.`;
    throw new HeadgateError('staging_lost', message);
  }

  await mapConcurrently(staged, ({ file, to }) =>
    copyFile(file, to, context, { ifVersion: earlier.get(to) ?? null }),
  );
  for (const { to } of shards) earlier.delete(to);
  await mapConcurrently([...earlier], ([path, ifVersion]) => target.remove(path, { ifVersion }));

  await (await staging.create(receipt)).close();
  // A late try now has nothing to copy, not even to a name that a later run has freed again.
  const used = [plan.emptyShard, ...files.map((file) => file.location)];
  await Promise.allSettled([mapConcurrently(used, (path) => staging.remove(path))]);
}
