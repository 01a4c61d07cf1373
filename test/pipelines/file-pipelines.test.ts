import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runPipeline } from 'headgate/testing';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import accessLog from '../../pipelines/access-log.js';
import authorWordcount from '../../pipelines/author-wordcount.js';
import visits from '../../pipelines/visits.js';
import wordcount from '../../pipelines/wordcount.js';
import { packageRoot } from '../../src/package-root.js';
import { fileWith } from '../io/files/helpers.js';
import { expectedLines, needsShared, shared, sortedBytewise } from '../support/shared.js';

/** The rows that reach the pipeline's sink, each as a line, and its rejects. */
async function run(pipeline, params = {}) {
  const env = { HEADGATE_SPLIT_BYTES: '100000' };
  const { outputs, rejects } = await runPipeline(pipeline, { params, env });
  const rows = Object.values(outputs).flat();
  const asLine = (row) => (typeof row === 'string' ? row : Object.values(row).join(','));
  return { lines: sortedBytewise(rows.map(asLine)), rejects };
}

describe("Apache Beam's answers", () => {
  test.for([
    { pipeline: wordcount, input: 'books/*/*.txt' },
    { pipeline: authorWordcount, input: 'books/*/*.txt' },
    { pipeline: visits, input: 'visits/visits.csv' },
    { pipeline: accessLog, input: 'logs/access.log' },
  ])('$pipeline.name gives them', async ({ pipeline, input }, context) => {
    needsShared(context);
    const result = await run(pipeline, { input: join(shared, 'data', input) });
    expect(result).toEqual({ lines: expectedLines(pipeline.name), rejects: [] });
  });
});

describe('with no params', () => {
  test.each([
    [wordcount, 'café: 1'],
    [authorWordcount, 'miller,flour,3'],
    [visits, expect.stringMatching(/^Korea, Republic of \(KR\),\d+,[\d.]+$/)],
    [accessLog, expect.stringMatching(/^\[2024-03-09T22:40:00Z, 2024-03-09T22:50:00Z\) @ \d+$/)],
  ])('pipeline %# reads its sample', async (pipeline, line) => {
    expect((await run(pipeline)).lines).toContainEqual(line);
  });
});

describe.each([
  { pipeline: wordcount, sample: 'books/miller/the-wheel.txt' },
  { pipeline: visits, sample: 'visits/visits.csv' },
  { pipeline: accessLog, sample: 'logs/access.log' },
])('$pipeline.name', ({ pipeline, sample }) => {
  const path = join(packageRoot, 'samples', sample);
  const text = readFileSync(path, 'utf8');
  const european = text
    .replace(/,(\d)\.(\d),/g, ';$1,$2;')
    .replace(/^.*/, 'Besuche\n\nLand;Sekunden;Benutzer');

  test.each<[string, string | Buffer, string?]>([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['a code page', iconv.encode(text, 'windows-1252'), 'windows-1252'],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['blank lines and spaces', text.replaceAll('\n', ' \n \n')],
    ['accents stored apart', text.normalize('NFD')],
    ['no-break spaces', text.replace(/ (?=[(a-z])/g, '\u00a0')],
    ['gzip', gzipSync(text)],
    ...(pipeline === visits ? [['a German spreadsheet', european] as [string, string]] : []),
  ])('gives the same result with %s', async (_, content, encoding?) => {
    expect(await run(pipeline, { input: fileWith(content), encoding })).toEqual(
      await run(pipeline, { input: path }),
    );
  });
});

test('wordcount can ignore case', async () => {
  const { lines } = await run(wordcount, { input: fileWith("It's É, it's é"), lowercase: true });
  expect(lines).toEqual(["it's: 2", 'é: 2']);
});

test('visits rejects a row of totals, with its line', async () => {
  const input = fileWith(`${'Peru,2,a\n'.repeat(200)}Total,400,\n`);
  expect(await run(visits, { input })).toMatchObject({
    lines: ['Peru,200,2'],
    rejects: [{ source: `${input}:201`, reason: 'it is a row of totals, not a visit' }],
  });
});

test('access-log rejects a day that does not exist, with its line', async () => {
  const at = (day) => `192.0.2.1 - - [${day}/Feb/2023:00:00:30 +0530] "-" 408 -\n`;
  const input = fileWith(at(28).repeat(200) + at(29));
  expect(await run(accessLog, { input, size: 60, period: 60 })).toMatchObject({
    lines: ['[2023-02-27T18:30:00Z, 2023-02-27T18:31:00Z) @ 200'],
    rejects: [{ source: `${input}:201`, step: 'Parse time' }],
  });
});
