// `transform-couchdata`, whole process and through to the committed table, against one reader that
// only writes a file. Both ask for 1,000 rows at a time.
import { join } from 'node:path';
import { checkAgreement, linesUnder } from './lib/answers.js';
import { seconds } from './lib/bench.js';
import { runHeadgate, runNode, startServer } from './lib/processes.js';

const script = (name) => join(import.meta.dirname, 'couchdb', name);

export default async function* (bench) {
  const rows = bench.scaled(1_000_000);
  const couch = await startServer([script('view-server.js')], { ROWS: rows, LATENCY_MS: 20 });
  try {
    const env = { COUCHDB_URL: couch.url, HEADGATE_DATA: bench.folder() };
    const view = `${couch.url}/careers/_design/careers/_view/by_user`;
    const output = join(bench.folder(), 'rows.txt');
    const { ours, theirs } = await bench.inTurn({
      ours: async () => (await runHeadgate(['run', 'transform-couchdata'], env)).seconds,
      theirs: async () => (await runNode([script('one-reader.js'), view, output])).seconds,
    });

    const sql = `SELECT concat_ws(' ', user_id, client, value) AS line FROM Dataset.UserCareer`;
    const table = JSON.parse((await runHeadgate(['query', sql, '--json'], env)).stdout);
    checkAgreement('CouchDB view', {
      headgate: table.map(({ line }) => line),
      'one reader': linesUnder(output),
    });
    yield {
      measure: `${rows.toLocaleString('en')}-row CouchDB view behind 20 ms, times faster than one reader`,
      figure: theirs / ours,
      atLeast: 3,
      aim: 6,
      detail: `${seconds(ours)} against ${seconds(theirs)}`,
    };
  } finally {
    await couch.stop();
  }
}
