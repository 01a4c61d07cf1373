import { expect, test } from 'vitest';
import { startApiDouble } from '../runners/dataflow/api-double.js';
import { useBigQuery } from '../support/emulators/bigquery.js';
import { useCouchDb } from '../support/emulators/couchdb.js';
import { useDatastore } from '../support/emulators/datastore.js';
import { useFirebase } from '../support/emulators/firebase.js';
import { useFirestore } from '../support/emulators/firestore.js';
import { useGcs } from '../support/emulators/gcs.js';
import { runCli } from '../support/service.js';
import { useTool } from '../support/tools.js';

const gcs = useGcs();
const others = [useBigQuery, useCouchDb, useDatastore, useFirebase, useFirestore];
const dataflow = useTool(() => startApiDouble(() => expect.unreachable('doctor makes no job')));
const servers = [gcs, dataflow, ...others.map((use) => use())];

/** The variable that each check's failure must point at. */
const CONNECTIONS = {
  'Run store': 'HEADGATE_STORE',
  Warehouse: 'HEADGATE_WAREHOUSE',
  Bucket: 'HEADGATE_BUCKET',
  Root: 'HEADGATE_ROOTS',
  CouchDB: 'COUCHDB_URL',
  Firebase: 'FIREBASE_DATABASE_URL',
  Datastore: 'DATASTORE_EMULATOR_HOST',
  Firestore: 'FIRESTORE_EMULATOR_HOST',
  Dataflow: 'HEADGATE_REGION',
};

const doctor = (env = {}) =>
  runCli(['doctor'], {
    ...Object.assign({}, ...servers.map((server) => server.env)),
    GOOGLE_CLOUD_PROJECT: 'test-project',
    HEADGATE_STORE: 'datastore',
    HEADGATE_WAREHOUSE: 'bigquery',
    HEADGATE_BUCKET: 'staging',
    HEADGATE_ROOTS: 'gs://inputs/daily/',
    HEADGATE_DATAFLOW_IMAGE: 'workers:1',
    ...env,
  });

test('a bucket or database that is not there is named', async () => {
  const { code, stdout } = await doctor({ HEADGATE_DATABASES: 'absent' });
  expect(stdout).toMatch(/FAILED +Bucket .*gs:\/\/staging.*does not exist/);
  expect(stdout).toMatch(/FAILED +Root .*gs:\/\/inputs.*does not exist/);
  expect(stdout).toMatch(/FAILED +CouchDB .*\/absent .*404/);
  expect(code).toBe(1);
});

test('every connection passes while its server is up, and fails once it is down', async () => {
  const buckets = `${gcs.url}/storage/v1/b`;
  for (const name of ['staging', 'inputs']) {
    await fetch(buckets, { method: 'POST', body: JSON.stringify({ name }) });
  }
  const up = await doctor();
  for (const name in CONNECTIONS) expect(up.stdout).toMatch(new RegExp(`^ok +${name} `, 'm'));
  expect(up.code).toBe(0);
  expect(await (await fetch(`${buckets}/staging/o`)).text()).not.toContain('headgate-doctor');

  await Promise.all(servers.map(async (server) => server.stop()));
  const down = await doctor();
  for (const [name, variable] of Object.entries(CONNECTIONS)) {
    expect(down.stdout).toMatch(new RegExp(`^FAILED +${name} .*${variable}`, 'm'));
  }
  expect([down.code, down.stderr]).toEqual([1, '']);
});
