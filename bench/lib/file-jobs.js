// The four file jobs, and a way to run each on Headgate and on every peer.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { linesUnder } from './answers.js';
import { runHeadgate, runNode, runProcess } from './processes.js';
import { importSource } from './import-source.js';

export const INPUTS = {
  wordcount: 'books/*/*.txt',
  'author-wordcount': 'books/*/*.txt',
  visits: 'visits/*.csv',
  'access-log': 'logs/*.log',
};

/** Beam's two fastest local modes. Which of them wins depends on the job and its size. */
export const BEAM_MODES = {
  '1 process': ['--runner=FnApiRunner'],
  '2 processes': [
    '--runner=FnApiRunner',
    '--direct_running_mode=multi_processing',
    '--direct_num_workers=2',
  ],
};

export async function authorCounts(env) {
  const sql = 'SELECT author, word, cnt FROM Books.author_wordcount';
  const { stdout } = await runHeadgate(['query', sql, '--json'], env);
  return JSON.parse(stdout).map(({ author, word, cnt }) => `${author},${word},${cnt}`);
}

/** Each contender runs `job` on `data` as a whole process, and gives its usage and its `lines()`. */
export function contenders(bench, job, data) {
  const pattern = join(data, INPUTS[job]);
  const into = async (run) => {
    const output = join(bench.folder(), 'out');
    return { ...(await run(output)), lines: () => linesUnder(output) };
  };
  return {
    headgate: async () => {
      const env = { HEADGATE_DATA: bench.folder() };
      const command = ['run', job, '--input', pattern];
      if (job !== 'author-wordcount')
        return into((output) => runHeadgate([...command, '--output', output], env));
      return { ...(await runHeadgate(command, env)), lines: () => authorCounts(env) };
    },

    byHand: () => {
      const folder = join(data, INPUTS[job].split('/')[0]);
      const files = readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name));
      return into((output) =>
        runNode([join(bench.shared, 'peers/by_hand.mjs'), job, output, ...files]),
      );
    },

    duckdb: () => {
      const [peer, stopwords] = [
        join(import.meta.dirname, 'duckdb-peer.js'),
        join(bench.shared, 'data/stopwords.txt'),
      ];
      return into((output) => runNode([peer, job, pattern, output, stopwords]));
    },

    beam: async (flags) => {
      const { installBeamPython } = await importSource('test/support/beam-python.ts');
      const { python } = await installBeamPython();
      const peer = join(bench.shared, 'peers/beam_peer.py');
      return into((output) => runProcess(python, [peer, job, pattern, output, ...flags]));
    },
  };
}
