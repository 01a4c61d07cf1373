import { combiners, definePipeline, filePattern, filePrefix, lines, textFiles, z } from 'headgate';

function lengthOf(values) {
  let length = 0;
  for (const value of values) length += value.length;
  return length;
}

/** Each gives one number per result, whose count and sum the benchmark can foretell. */
const jobs = {
  groupByKey: (rows) => rows.groupByKey('Group').map('Size', ([, values]) => lengthOf(values)),
  'one key': (rows) => jobs.groupByKey(rows.map('One key', ([, value]) => ['all', value])),
  distinct: (rows) => rows.distinct('Distinct').map('Size', ([, value]) => value.length),
  join(rows) {
    const { left, right } = rows.partition('Sides', ['left', 'right'], ([, value]) =>
      value.startsWith('L') ? 'left' : 'right',
    );
    return left.join('Join', right).map('Size', ([, values]) => lengthOf(values));
  },
};

export default definePipeline({
  name: 'large-shuffle',
  description: 'Shuffles lines of the form "KEY VALUE".',
  params: z.object({ job: z.enum(Object.keys(jobs)), input: filePattern(), output: filePrefix() }),
  build: (root, { job, input, output }) =>
    jobs[job](root.read('Read', lines(input)).map('Split', (line) => line.split(' ')))
      .combineGlobally('Total', {
        ...combiners.mean(),
        extract: ({ count, sum }) => `${count} ${sum}`,
      })
      .write('Write', textFiles(output)),
});
