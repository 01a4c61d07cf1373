import type { RunContext } from '../../../model/context.js';
import { HeadgateError, messageOf } from '../../../model/errors.js';
import type { Commit } from '../../../model/sink.js';
import { changeColumns, mergeConflict, mergeSql, type Merge } from '../merge.js';
import type { WritePlan } from '../plan.js';
import { findColumn } from '../schema.js';
import { formatTableName, RESERVED } from '../table-name.js';
import type { Api } from './client.js';
import { tolerate } from './errors.js';
import { insertJob, runOnce, type JobId } from './jobs.js';
import { checkOutcome, startLoad } from './load.js';
import { readPages, runQuery } from './select.js';
import { ensureTable, shapeAfter, tablePath, tableSql, toTableInfo } from './tables.js';

/** How long the changes outlive a commit that nobody finishes. */
const EXPIRY_MS = 7 * 24 * 3600 * 1000;

/**
 * Loads the changes into a table of their own, and applies them in one MERGE, whose job has the
 * commit's id. Only its load job may create that table: if a late process could make it again,
 * empty, it could go on to merge nothing in place of changes that were refused.
 */
export async function mergeOnce(
  api: Api,
  id: JobId,
  commit: Commit<WritePlan>,
  merge: Merge,
  context: RunContext,
): Promise<void> {
  const { plan, files } = commit;
  const action = `merge into table ${formatTableName(plan.table)}`;
  const changes = { ...plan.table, table: `${RESERVED}_changes_${commit.id}` };
  const path = tablePath(api, changes);
  const sql = mergeSql(merge, plan.columns, {
    target: tableSql(api, plan.table),
    changes: tableSql(api, changes),
    quote: (column) => `\`${column}\``,
  });

  if (files.length === 0 && !merge.replacesRows) {
    return ensureTable(api, plan.table, await shapeAfter(api, plan));
  }

  async function start(mergeId: JobId) {
    const shape = await shapeAfter(api, plan);
    // SQL assigns records by position, so the changes must have the table's own.
    const actual = toTableInfo(shape).columns();
    const fields = changeColumns(plan.columns.map((each) => findColumn(actual, each.name) ?? each));
    const load = {
      table: changes,
      files,
      schema: { fields },
      writeDisposition: 'WRITE_TRUNCATE',
      createDisposition: 'CREATE_IF_NEEDED',
    } as const;
    const loadId = { ...id, jobId: `${id.jobId}_changes` };
    checkOutcome(await runOnce(api, loadId, (next) => startLoad(api, next, load, context)), plan);
    const body = { expirationTime: String(Date.now() + EXPIRY_MS) };
    await api.request({ action, method: 'PATCH', path, body });

    const { pages } = await runQuery(api, { query: sql.conflict }, id.location);
    for await (const [key] of readPages(api, pages, 0, 1)) {
      if (key) throw mergeConflict(plan.table, key);
    }
    if (plan.create === 'if-needed') await ensureTable(api, plan.table, shape);
    await insertJob(api, action, mergeId, { query: { query: sql.apply, useLegacySql: false } });
  }

  const dropChanges = () =>
    api
      .request({ action: `remove ${formatTableName(changes)}`, method: 'DELETE', path })
      .catch(tolerate(404))
      .catch((error: unknown) => context.log.warn(messageOf(error)));
  try {
    checkOutcome(await runOnce(api, id, start), plan);
  } catch (error) {
    if (error instanceof HeadgateError && !error.retryable) await dropChanges();
    throw error;
  }
  await dropChanges();
}
