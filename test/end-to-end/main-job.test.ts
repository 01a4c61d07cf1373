import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Storage } from '@google-cloud/storage';
import { describe, expect, test } from 'vitest';
import { packageRoot } from '../../src/package-root.js';
import { useBigQuery } from '../support/emulators/bigquery.js';
import { useGcs } from '../support/emulators/gcs.js';
import { queryRows, runCli, startService } from '../support/service.js';
import { expectedLines, needsShared, shared, sortedBytewise } from '../support/shared.js';
import { run } from '../support/tools.js';

const books = join(shared, 'data', 'books');

async function expectBeamsAnswer(api, input: string) {
  const expected = expectedLines('author-wordcount');
  const { status, body } = await api.post('/pipeline_trigger?wait=100', { params: { input } });
  expect(status, body.detail).toBe(200);
  expect(body.outputs).toMatchObject([{ rows: expected.length }]);

  const rows = await queryRows('SELECT author, word, cnt FROM Books.author_wordcount', api.env);
  expect(sortedBytewise(rows.map(({ author, word, cnt }) => `${author},${word},${cnt}`))).toEqual(
    expected,
  );

  const preview = await api.get(`/runs/${body.id}/outputs/0/preview?limit=3`);
  expect(preview.body.columns).toEqual(['author', 'word', 'cnt']);
  expect(preview.body.rows).toHaveLength(3);
  expect(rows).toEqual(expect.arrayContaining(preview.body.rows));
  expect((await api.get(`/runs/${body.id}/outputs/1/preview`)).status).toBe(404);
}

test("author-wordcount gives Beam's answer, from disk into DuckDB", async (context) => {
  needsShared(context);
  await expectBeamsAnswer(await startService({ HEADGATE_ROOTS: books }), `${books}/*/*.txt`);
});

describe('on the emulators', () => {
  const gcs = useGcs();
  const bigQuery = useBigQuery(gcs);

  test("author-wordcount gives Beam's answer, from Cloud Storage into BigQuery", async (context) => {
    needsShared(context);
    const [bucket] = await new Storage({ projectId: 'p', apiEndpoint: gcs.url }).createBucket(
      'library',
    );
    for (const file of readdirSync(books, { recursive: true, encoding: 'utf8' })) {
      if (file.endsWith('.txt'))
        await bucket
          .file(`books/${file}`)
          .save(readFileSync(join(books, file)), { resumable: false });
    }
    const api = await startService({
      ...gcs.env,
      ...bigQuery.env,
      GOOGLE_CLOUD_PROJECT: 'test-project',
      HEADGATE_BUCKET: 'library',
      HEADGATE_WAREHOUSE: 'bigquery',
    });
    await expectBeamsAnswer(api, 'gs://library/books/*/*.txt');
  });
});

test('the demo prints a run and the top rows of its table', async () => {
  const output = await run(process.execPath, [join(packageRoot, 'scripts', 'demo.js')]);
  expect(output).toMatch(/Run \S+ of author-wordcount succeeded/);
  expect(output).toMatch(/^author +word +cnt\n(\S+ +\S+ +\d+\n){10}$/m);
});

test('list names the pipelines, and query says what is wrong with its SQL', async () => {
  const [list, query] = await Promise.all([
    runCli(['list']),
    runCli(['query', 'SELECT * FROM No.such']),
  ]);
  expect(list.stdout).toMatch(/^author-wordcount +Counts/m);
  expect(query).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/such/) });
});
