// Runs the benchmark cases and prints one row per measure. See README.md in this folder.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { program } from 'commander';
import { createBench } from './lib/bench.js';

process.env.METADATA_SERVER_DETECTION = 'none';

const allCases = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.js') && file !== 'run.js')
  .map((file) => file.replace(/\.js$/, ''));

program
  .name('npm run bench --')
  .argument('[shared]', 'the folder with data/ and peers/', '../shared')
  .argument('[cases...]', allCases.join(', '), allCases)
  .option('--scale <factor>', 'multiplies the size of every input', Number, 1)
  .option('--rounds <n>', 'runs of each contender', Number, 5)
  .option('--json <file>', 'also saves the rows there')
  .parse();
const [shared, cases] = program.processedArgs;
const { scale, rounds, json } = program.opts();
for (const name of cases) {
  if (!allCases.includes(name))
    program.error(`No case "${name}". There are: ${allCases.join(', ')}.`);
}

function verdictOf({ figure, atLeast, atMost, aim }) {
  const limit = atLeast ?? atMost;
  if (limit === undefined) return '';
  const reaches = (target) => (atMost === undefined ? figure >= target : figure <= target);
  const targets = `${atMost === undefined ? '>=' : '<='} ${limit}${aim ? `, aim ${aim}` : ''}`;
  if (!reaches(limit)) return `MISSED ${targets}`;
  return `${aim && reaches(aim) ? 'aim met' : 'ok'} ${targets}`;
}

console.log(
  `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}, scale ${scale}\n`,
);
const scratch = mkdtempSync(join(tmpdir(), 'headgate-bench-'));
const rows = [];
try {
  const bench = createBench({ shared: resolve(shared), scratch, scale, rounds });
  for (const name of cases) {
    const { default: run } = await import(`./${name}.js`);
    for await (const row of run(bench)) {
      const verdict = verdictOf(row);
      rows.push({ ...row, verdict });
      const figure = row.figure.toPrecision(row.figure < 1 ? 2 : 3).padStart(7);
      console.log(`${row.measure.padEnd(66)} ${figure}  ${verdict.padEnd(26)} ${row.detail}`);
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
  if (json) writeFileSync(json, `${JSON.stringify(rows, null, 2)}\n`);
}
if (rows.some((row) => row.verdict.startsWith('MISSED'))) process.exitCode = 1;
