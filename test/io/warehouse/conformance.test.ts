import { beforeAll, describe } from 'vitest';
import type { RunContext } from '../../../src/model/context.js';
import { runContext } from '../../support/context.js';
import { useBigQuery } from '../../support/emulators/bigquery.js';
import { useGcs } from '../../support/emulators/gcs.js';
import { jobCases } from './bigquery/job-cases.js';
import { mergeConformance } from './merge-conformance.js';
import { sinkConformance } from './sink-conformance.js';
import { sourceConformance } from './source-conformance.js';

function useBucket() {
  const gcs = useGcs();
  beforeAll(async () => {
    const headers = { 'content-type': 'application/json' };
    await fetch(`${gcs.url}/storage/v1/b`, { method: 'POST', headers, body: '{"name":"staging"}' });
  });
  const inBucket = (context: RunContext) => ({
    ...context,
    env: { ...context.env, ...gcs.env },
    stagingFolder: 'gs://staging/temp',
  });
  return { gcs, inBucket };
}

describe('DuckDB', () => {
  const { inBucket } = useBucket();
  sinkConformance(runContext, inBucket);
  mergeConformance(runContext);
  sourceConformance(runContext, inBucket);
});

describe('BigQuery', () => {
  const { gcs, inBucket } = useBucket();
  const emulator = useBigQuery(gcs);
  const newContext = () => runContext({ env: { HEADGATE_WAREHOUSE: 'bigquery', ...emulator.env } });
  sinkConformance(newContext, inBucket);
  mergeConformance(newContext);
  sourceConformance(newContext, inBucket);
  jobCases(emulator, inBucket);
});
