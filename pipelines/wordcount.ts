import { definePipeline, filePattern, filePrefix, lines, textFiles, z } from 'headgate';
import { encodingParam } from './lib/params.js';
import { wordsOf } from './lib/words.js';

export default definePipeline({
  name: 'wordcount',
  description: 'Counts the words in text files.',
  params: z.object({
    input: filePattern().default('samples://books/*/*.txt').describe('The text files to read.'),
    output: filePrefix()
      .default('data://out/wordcount')
      .describe('How the output files are named.'),
    lowercase: z.boolean().default(false).describe('Counts "The" and "the" as one word.'),
    encoding: encodingParam,
  }),
  build: (root, { input, output, lowercase, encoding }) =>
    root
      .read('Read lines', lines(input, { encoding, normalize: true }))
      .flatMap('Split lines', (line) => wordsOf(lowercase ? line.toLowerCase() : line))
      .countPerElement('Count')
      .map('Format', ([word, count]) => `${word}: ${count}`)
      .write('Write', textFiles(output)),
});
