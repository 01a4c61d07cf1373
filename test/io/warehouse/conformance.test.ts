import { beforeAll, describe } from 'vitest';
import type { RunContext } from '../../../src/model/context.js';
import { runContext } from '../../support/context.js';
import { useBigQuery } from '../../support/emulators/bigquery.js';
import { useGcs } from '../../support/emulators/gcs.js';
import { jobCases } from './bigquery/job-cases.js';
import { sinkConformance } from './sink-conformance.js';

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
  sinkConformance(() => runContext(), inBucket);
});

describe('BigQuery', () => {
  const { gcs, inBucket } = useBucket();
  const emulator = useBigQuery(gcs);
  const newContext = () => runContext({ env: { HEADGATE_WAREHOUSE: 'bigquery', ...emulator.env } });
  sinkConformance(newContext, inBucket);
  jobCases(emulator, inBucket);
});
