import {
  definePipeline,
  filePattern,
  filePrefix,
  lines,
  reject,
  textFiles,
  windows,
  z,
} from 'headgate';
import { logTime } from './lib/log-time.js';
import { encodingParam } from './lib/params.js';

const YEAR_SECONDS = 366 * 24 * 60 * 60;
const seconds = z.int().min(1).max(YEAR_SECONDS);

const rfc3339 = (millis: number) => new Date(millis).toISOString().replace('.000', '');

export default definePipeline({
  name: 'access-log',
  description: 'Counts the requests in an Apache access log per sliding window of event time.',
  params: z.object({
    input: filePattern().default('samples://logs/*.log').describe('The log files to read.'),
    output: filePrefix()
      .default('data://out/access-log')
      .describe('How the output files are named.'),
    size: seconds.default(600).describe('The length of a window, in seconds.'),
    period: seconds.default(300).describe('The time from one window to the next, in seconds.'),
    encoding: encodingParam,
  }),
  build: (root, { input, output, size, period, encoding }) =>
    root
      .read('Read log', lines(input, { encoding }))
      .filter('Skip blank lines', (line) => line.trim() !== '')
      .withTimestamps(
        'Parse time',
        (line) => logTime(line) ?? reject('it has no time like [07/Mar/2004:16:05:49 -0800]'),
      )
      .window('Window', windows.sliding({ sizeSeconds: size, periodSeconds: period }))
      .count('Count')
      .map(
        'Format',
        (count, { window }) => `[${rfc3339(window.start)}, ${rfc3339(window.end)}) @ ${count}`,
      )
      .write('Write', textFiles(output)),
});
