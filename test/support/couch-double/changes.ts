import type { Database } from './database.js';
import { listing, type Options } from './queries.js';

/** Opaque, as a cluster's are. One from another database rewinds the feed to its start. */
export const sequence = (database: Database, seq: number) => `${seq}-g1AA${database.createdAt}`;

export function queryChanges(database: Database, options: Options) {
  const { since = '0', limit = 'Infinity' } = options;
  const known = since === sequence(database, parseInt(since));
  const after = since === 'now' ? database.seq : known ? parseInt(since) : 0;
  const changes = [...database.entries].filter(([, { seq }]) => seq > after);
  if (options.descending === 'true') changes.reverse();
  const page = changes.slice(0, Math.max(1, Number(limit)));

  const results = page.map(([id, { doc, rev, seq }]) => ({
    seq: sequence(database, seq),
    id,
    changes: [{ rev }],
    deleted: doc._deleted,
    doc: options.include_docs ? doc : undefined,
  }));
  const last = results.at(-1)?.seq ?? sequence(database, database.seq);
  const pending = changes.length - page.length;
  return listing('"results"', results, `,\n"last_seq":"${last}","pending":${pending}`);
}

export function missingRevisions(database: Database, asked: Record<string, string[]>) {
  const lacking = Object.entries(asked).flatMap(([id, revs]) => {
    const missing = revs.filter((rev) => !database.revisions.has(`${id} ${rev}`));
    return missing.length > 0 ? [[id, { missing }]] : [];
  });
  return Object.fromEntries(lacking);
}
