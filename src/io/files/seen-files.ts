import { createHash } from 'node:crypto';
import { z } from 'zod';
import { HeadgateError } from '../../model/errors.js';
import type { Json } from '../../model/json.js';
import type { FileInfo } from './file-system.js';

/** 66 bits, so that even a full cursor takes a new file for a seen one once in 10^15 times. */
const DIGEST_LENGTH = 11;
/** With this many, a cursor is 550 KB. Datastore, the tightest run store, takes 1 MB. */
const MAX_SEEN = 50_000;
/** What a pattern's own entry in the cursor costs, in digests. */
const PATTERN_COST = 2;

/** For the digest of each pattern, the digests of the paths it last matched, end to end. */
const storedCursor = z.object({ version: z.literal(1), seen: z.record(z.string(), z.string()) });

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, DIGEST_LENGTH);
}

function digestsIn(joined: string): string[] {
  return Array.from({ length: joined.length / DIGEST_LENGTH }, (_, index) =>
    joined.slice(index * DIGEST_LENGTH, (index + 1) * DIGEST_LENGTH),
  );
}

/**
 * The files whose paths no committed run has read, and the cursor that adds them. A file that is
 * gone is forgotten, which keeps the cursor small. What other patterns matched is kept, since a run
 * with another `input` says nothing of those files.
 */
export function unseenFiles(
  pattern: string,
  matched: readonly FileInfo[],
  cursor: Json | undefined,
): { files: FileInfo[]; cursor: Json } {
  const stored = storedCursor.safeParse(cursor ?? { version: 1, seen: {} });
  if (!stored.success) {
    const message = `the cursor for ${pattern} is in a format that this version does not know. Reset it, or ask for a full refresh.`;
    throw new HeadgateError('unknown_version', message);
  }
  const before = new Set(Object.values(stored.data.seen).flatMap(digestsIn));
  const digests = matched.map((file) => digestOf(file.path));
  const entries = Object.entries({ ...stored.data.seen, [digestOf(pattern)]: digests.join('') });
  const kept = entries.filter(([, joined]) => joined !== '');

  const size = kept.reduce((sum, [, joined]) => sum + joined.length / DIGEST_LENGTH, 0);
  if (size + (kept.length - 1) * PATTERN_COST > MAX_SEEN) {
    const message = `a cursor remembers up to ${MAX_SEEN} files, and ${pattern} brings it past that. Move files that have been loaded out of the pattern's reach.`;
    throw new HeadgateError('too_many_files', message);
  }
  return {
    files: matched.filter((_, index) => !before.has(digests[index] as string)),
    cursor: { version: 1, seen: Object.fromEntries(kept) },
  };
}
