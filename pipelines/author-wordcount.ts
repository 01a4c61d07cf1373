import { bigQuery, definePipeline, filePattern, linesWithPath, tableSpec, z } from 'headgate';
import { encodingParam } from './lib/params.js';
import { remembered } from './lib/remembered.js';
import { STOPWORDS } from './lib/stopwords.js';
import { wordsOf } from './lib/words.js';

/** The name of the folder that a file is in. */
const authorOf = remembered((path) => path.split('/').at(-2) ?? '');

function keywordsByAuthor({ path, line }: { path: string; line: string }) {
  const author = authorOf(path);
  const pairs: [author: string, word: string][] = [];
  for (const word of wordsOf(line)) if (!STOPWORDS.has(word)) pairs.push([author, word]);
  return pairs;
}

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
      .flatMap('Split lines', keywordsByAuthor)
      .countPerElement('Count')
      .map('To rows', ([[author, word], cnt]) => ({ author, word, cnt }))
      .write(
        'Load',
        bigQuery(table, { schema: 'author:STRING, word:STRING, cnt:INTEGER', write: 'truncate' }),
      ),
});
