import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileSystemFor, readBytes } from '../../../src/io/files/file-systems.js';
import { escapePattern } from '../../../src/io/files/glob.js';
import { lines, textFiles } from '../../../src/io/formats/index.js';
import { readSource, runContext } from '../../support/context.js';
import { stage } from './helpers.js';

/** What disk and Cloud Storage must both do. `place` gives an empty folder and an environment. */
export function behavesAsFileSystem(place) {
  async function setUp(files = {}) {
    const { folder, env } = await place();
    const context = runContext({ env });
    const system = fileSystemFor(folder, context);
    const put = (name, text) => system.put(`${folder}/${name}`, Readable.from([Buffer.from(text)]));
    for (const [name, text] of Object.entries(files)) await put(name, text);
    const contents = async (pattern) => {
      const found = {};
      for (const file of await system.list(`${folder}/${pattern}`)) {
        found[file.path.slice(folder.length + 1)] = String(await readBytes(file, context));
      }
      return found;
    };
    const run = (name) => runContext({ env, stagingFolder: `${folder}/temp/${name}` });
    return { folder, context, system, put, contents, run };
  }

  test('lists by pattern', async () => {
    const odd = 'a/x [1]*?#%é.csv';
    const { contents } = await setUp({ 'a/1.txt': '1', 'a/b/2.txt': '2', [odd]: '3' });
    expect(await contents('a/*.txt')).toEqual({ 'a/1.txt': '1' });
    expect(await contents('*/*/*')).toEqual({ 'a/b/2.txt': '2' });
    expect(await contents('**/*.txt')).toEqual({ 'a/1.txt': '1', 'a/b/2.txt': '2' });
    expect(await contents(escapePattern(odd))).toEqual({ [odd]: '3' });
    expect(await contents('a')).toEqual({});
    expect(await contents('none/*')).toEqual({});
  });

  test('reads a range, and only of the listed version', async () => {
    const { folder, context, system, put } = await setUp({ a: '0123456789' });
    const file = (await system.stat(`${folder}/a`))!;
    expect(String(await readBytes(file, context, { start: 2, end: 5 }))).toBe('234');
    expect(String(await readBytes(file, context, { start: 8, end: 50 }))).toBe('89');
    await put('a', 'abcdefghij');
    await expect(readBytes(file, context)).rejects.toMatchObject({
      code: 'file_changed',
      retryable: true,
    });
  });

  test('removes a folder, and not one whose name starts alike', async () => {
    const { folder, system, contents } = await setUp({ 'a/1': '', 'a/b/2': '', 'ab/3': '' });
    await system.removeFolder(`${folder}/a`);
    await system.remove(`${folder}/never-there`);
    expect(await contents('**')).toEqual({ 'ab/3': '' });
  });

  test('shards appear at commit, and replace all earlier ones and nothing else', async () => {
    const others = { 'out/x-notes.txt': 'n', 'out/x-2-00000-of-00001.txt': 'o' };
    const before = {
      ...others,
      'out/x-00000-of-00002.txt': 'old',
      'out/x-00002-of-00003.csv': 'old',
    };
    const { folder, contents, run } = await setUp(before);
    const { commit } = await stage(textFiles(`${folder}/out/x`), [['a', 'b'], ['c']], run('1'));
    expect(await contents('out/*')).toEqual(before);
    expect(await commit()).toEqual({
      kind: 'files',
      target: `${folder}/out/x-*-of-00002.txt`,
      rows: 3,
    });
    expect(await contents('out/*')).toEqual({
      ...others,
      'out/x-00000-of-00002.txt': 'a\nb\n',
      'out/x-00001-of-00002.txt': 'c\n',
    });
  });

  test('pads to the number of shards, from staging on disk', async () => {
    const { folder, context, contents } = await setUp();
    const sink = textFiles(`${folder}/x`, { shards: 2, header: 'h', suffix: '.log' });
    await (await stage(sink, [['a']], context)).commit();
    expect(await contents('*')).toEqual({
      'x-00000-of-00002.log': 'h\na\n',
      'x-00001-of-00002.log': 'h\n',
    });
  });

  test.each([[[['old']]], [[]]])('a late repeat leaves a later run alone (%j)', async (bundles) => {
    const { folder, system, contents, run } = await setUp();
    const sink = textFiles(`${folder}/out/x`);
    const early = await stage(sink, bundles, run('1'));
    const output = await early.commit();
    await (await stage(sink, [['new']], run('2'))).commit();

    expect(await early.commit()).toEqual(output);
    await system.removeFolder(`${folder}/temp/1`);
    await expect(early.commit()).rejects.toMatchObject({ code: 'staging_lost', retryable: false });
    expect(await contents('out/*')).toEqual({ 'out/x-00000-of-00001.txt': 'new\n' });
  });

  test('writes gzip, which is read again', async () => {
    const { folder, context, system, run } = await setUp();
    const rows = Array.from({ length: 30_000 }, (_, index) => `row ${index}`);
    await (await stage(textFiles(`${folder}/x`, { gzip: true }), [rows], run('1'))).commit();
    const file = (await system.stat(`${folder}/x-00000-of-00001.txt.gz`))!;
    expect(String(gunzipSync(await readBytes(file, context)))).toBe(`${rows.join('\n')}\n`);
    expect((await readSource(lines(`${folder}/x-*`), context)).values).toEqual(rows);
  });
}
