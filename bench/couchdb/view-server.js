// Serves one view of ROWS rows, LATENCY_MS late. The rows are rendered beforehand and a reply is a
// slice of them, so that the server takes little from the cores it shares with the readers.
import { createServer } from 'node:http';

const total = Number(process.env.ROWS);
const CLIENTS = ['alpine', 'harbor', 'northwind'];
const TITLES = ['Analyst', 'Chef', 'Data engineer', 'Electrician', 'Nurse', 'Surveyor', 'Teacher'];

// Users are spread unevenly over the key space, as names are.
const keyAt = (n) => `u${String(Math.floor(Math.floor(n / 3) ** 1.3)).padStart(9, '0')}`;
const idAt = (n) => `${CLIENTS[n % 3]}..${keyAt(n)}..career`;
const lineAt = (n) =>
  `{"id":"${idAt(n)}","key":"${keyAt(n)}","value":{"title":"${TITLES[n % 7]}","years":${n % 40}}},\r\n`;

const lines = Array.from({ length: total }, (_, n) => lineAt(n));
const rendered = Buffer.from(lines.join(''));
const starts = new Float64Array(total + 1);
lines.splice(0).forEach((line, n) => (starts[n + 1] = starts[n] + line.length));

/** How many rows lie before a key and id or, with `through`, at them too. */
function seek(json, id, through) {
  const key = JSON.parse(json);
  let [low, high] = [0, total];
  while (low < high) {
    const middle = (low + high) >> 1;
    const [there, here] =
      keyAt(middle) === key ? [idAt(middle), id ?? idAt(middle)] : [keyAt(middle), key];
    if (there < here || (through && there === here)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rows to send, and their offset. Going down, only the one row that a probe asks for. */
function select({ startkey, startkey_docid, endkey, endkey_docid, ...options }) {
  const limit = Number(options.limit);
  if (options.skip) throw new Error('`skip` is slow on CouchDB, and would be free here.');
  if (options.descending === 'true') {
    const to = startkey ? seek(startkey, startkey_docid, true) : total;
    return [Math.max(endkey ? seek(endkey, endkey_docid, false) : 0, to - 1), to, total - to];
  }
  const from = startkey ? seek(startkey, startkey_docid, false) : 0;
  const to = endkey ? seek(endkey, endkey_docid, options.inclusive_end !== 'false') : total;
  return [from, Math.min(to, from + limit), from];
}

createServer((request, response) => {
  if (request.url === '/health') return response.end();
  const { searchParams } = new URL(request.url, 'http://localhost');
  const [from, to, offset] = select(Object.fromEntries(searchParams));
  setTimeout(() => {
    response.write(`{"total_rows":${total},"offset":${offset},"rows":[\r\n`);
    if (from < to) response.write(rendered.subarray(starts[from], starts[to] - ',\r\n'.length));
    response.end('\r\n]}\n');
  }, Number(process.env.LATENCY_MS));
}).listen(Number(process.env.PORT), '127.0.0.1');
