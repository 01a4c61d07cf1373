// `couch-sync` on a warm service: 100 changes against a full load, from pouchdb-server into DuckDB.
import { checkAgreement } from './lib/answers.js';
import { seconds, timed } from './lib/bench.js';
import { runHeadgate, startHeadgate } from './lib/processes.js';
import { importSource } from './lib/import-source.js';

const CHANGES = 100;

export default async function* (bench) {
  const { startCouchDb } = await importSource('test/support/emulators/couchdb.ts');
  const { call } = await importSource('test/io/couchdb/pouch.ts');
  const size = Math.max(bench.scaled(100_000), CHANGES);
  const couch = await startCouchDb();
  const env = { ...couch.env, HEADGATE_DATA: bench.folder() };
  let service;
  try {
    const database = `${couch.url}/careers`;
    const revisions = new Map();
    const write = async (docs) => {
      const written = await call(`${database}/_bulk_docs`, 'POST', { docs });
      written.forEach(({ id, rev }, at) =>
        docs[at]._deleted ? revisions.delete(id) : revisions.set(id, rev),
      );
    };
    let made = 0;
    const fresh = (length) =>
      Array.from({ length }, () => ({
        _id: `harbor..u${made++}..career`,
        type: 'career',
        career: { title: 'Analyst', years: made % 40 },
      }));
    await call(database, 'PUT');
    while (made < size) await write(fresh(Math.min(2000, size - made)));

    service = await startHeadgate(env);
    const sync = (options) => timed(() => service.run('couch-sync', {}, options));
    await sync({});
    const { full, incremental } = await bench.inTurn({
      full: () => sync({ fullRefresh: true }),
      // 20 inserts, 20 deletions and 60 updates, from all over the database.
      async incremental() {
        const stride = Math.floor(size / CHANGES);
        const chosen = [...revisions].filter((_, at) => at % stride === 0).slice(0, CHANGES - 20);
        const edits = chosen.map(([_id, _rev], at) => ({ _id, _rev, made, _deleted: at < 20 }));
        await write([...edits, ...fresh(20)]);
        return sync({});
      },
    });

    const sql = 'SELECT id, rev FROM Dataset.CouchMirror';
    const table = JSON.parse((await runHeadgate(['query', sql, '--json'], env)).stdout);
    checkAgreement('couch-sync', {
      database: [...revisions].map(([id, rev]) => `${id} ${rev}`),
      table: table.map(({ id, rev }) => `${id} ${rev}`),
    });
    yield {
      measure: `syncing ${CHANGES} changes to ${size.toLocaleString('en')} documents, time over a full load's`,
      figure: incremental / full,
      atMost: 0.1,
      detail: `${seconds(incremental)} against ${seconds(full)}`,
    };
  } finally {
    await service?.stop();
    await couch.stop();
  }
}
