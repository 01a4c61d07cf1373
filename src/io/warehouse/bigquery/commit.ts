import type { RunContext } from '../../../model/context.js';
import { HeadgateError } from '../../../model/errors.js';
import type { Commit } from '../../../model/sink.js';
import { checkTable, tableNotEmpty, tableNotFound, type WritePlan } from '../plan.js';
import { readSettings } from '../settings.js';
import { formatTableName } from '../table-name.js';
import { Api, jobProject } from './client.js';
import { describeFault, outcomeUnknown, runOnce, type Job } from './jobs.js';
import { startLoad } from './load.js';
import { createDataset, findDataset, findTable, toShape, toTableInfo } from './tables.js';

const DISPOSITIONS = {
  append: 'WRITE_APPEND',
  truncate: 'WRITE_TRUNCATE',
  empty: 'WRITE_EMPTY',
} as const;

/** Jobs run, and are looked for, where the dataset is. */
async function locate(api: Api, { table, create }: WritePlan, { env }: RunContext) {
  const dataset = await findDataset(api, table).catch(outcomeUnknown);
  if (dataset) return dataset.location;
  if (create === 'never') throw tableNotFound(table);
  return (await createDataset(api, table, readSettings(env).HEADGATE_BIGQUERY_LOCATION)).location;
}

/** What the table is to look like afterwards. All that the plan does not replace is kept. */
async function shapeAfter(api: Api, plan: WritePlan) {
  const actual = await findTable(api, plan.table);
  checkTable(plan, actual && toTableInfo(actual));
  const schema = actual && !plan.replacesSchema ? actual.schema : { fields: plan.columns };
  return { ...(actual ?? toShape(plan)), schema };
}

function checkOutcome(job: Job, { table, write }: WritePlan): void {
  const fault = job.status.errorResult;
  if (!fault) return;
  if (write === 'empty' && fault.reason === 'duplicate') throw tableNotEmpty(table);
  const message = `table ${formatTableName(table)} was left as it was, because job ${job.jobReference.jobId} failed: ${describeFault(job)}`;
  throw new HeadgateError('load_failed', message);
}

/** One job changes the table, and its id is made from the commit's. */
export async function commitToBigQuery(commit: Commit<WritePlan>, context: RunContext) {
  const { plan, files } = commit;
  const api = new Api(plan.jobProject ?? (await jobProject(context)), context);
  try {
    const id = { jobId: `headgate_${commit.id}`, location: await locate(api, plan, context) };
    const job = await runOnce(api, id, async (next) => {
      const load = {
        ...(await shapeAfter(api, plan)),
        table: plan.table,
        files,
        writeDisposition: DISPOSITIONS[plan.write],
        createDisposition: plan.create === 'never' ? 'CREATE_NEVER' : 'CREATE_IF_NEEDED',
      } as const;
      await startLoad(api, next, load, context);
    });
    checkOutcome(job, plan);
  } catch (error) {
    if (context.signal.aborted) outcomeUnknown(error);
    throw error;
  }
}
