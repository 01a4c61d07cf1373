import { bigQuery, definePipeline, filePattern, linesWithPath, tableSpec, z } from 'headgate';
import { encodingParam } from './lib/params.js';
import { remembered } from './lib/remembered.js';
import { STOPWORDS } from './lib/stopwords.js';
import { wordsOf } from './lib/words.js';

/** The name of the folder that a file is in. */
const authorOf = remembered((path) => path.split('/').at(-2) ?? '');

export default definePipeline({
  name: 'author-wordcount',
  description: 'Counts the words of each author, without stop words.',
  params: z.object({
    input: filePattern()
      .default('samples://books/*/*.txt')
      .describe('Text files, in a folder for each author.'),
    table: tableSpec().default('Books.author_wordcount').describe('The table to replace.'),
    encoding: encodingParam,
  }),
  build: (root, { input, table, encoding }) =>
    root
      .read('Read books', linesWithPath(input, { encoding, normalize: true }))
      .flatMap('Split lines', ({ path, line }) => {
        const author = authorOf(path);
        return wordsOf(line).map((word) => [author, word] as const);
      })
      .countPerElement('Count')
      // After counting, each word is looked up once and not at every use.
      .filter('Drop stop words', ([[, word]]) => !STOPWORDS.has(word))
      .map('To rows', ([[author, word], cnt]) => ({ author, word, cnt }))
      .write(
        'Load',
        bigQuery(table, { schema: 'author:STRING, word:STRING, cnt:INTEGER', write: 'truncate' }),
      ),
});
