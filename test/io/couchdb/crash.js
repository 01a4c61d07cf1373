// Preloaded into `headgate run`, to kill it at the point that CRASH_AT names.
import { subscribe } from 'node:diagnostics_channel';
import { isMainThread } from 'node:worker_threads';

const point = process.env.CRASH_AT;
const die = () => process.kill(process.pid, 'SIGKILL');

if (point === 'while reading') {
  subscribe('http.client.response.finish', ({ request }) => {
    if (/_changes.*include_docs/.test(request.path)) die();
  });
} else if (point === 'on reporting success' && isMainThread) {
  process.stdout.write = die;
} else if (point && isMainThread) {
  const { DuckDBConnection } = await import('@duckdb/node-api');
  const run = Reflect.get(DuckDBConnection.prototype, 'run');
  DuckDBConnection.prototype.run = async function (sql, ...values) {
    if (sql === 'COMMIT' && point === 'inside the transaction') die();
    const result = await run.call(this, sql, ...values);
    if (sql === 'COMMIT' && point === 'between table and cursor') die();
    return result;
  };
}
