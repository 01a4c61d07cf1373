import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { pack, partBytes } from '../../../src/io/files/parts.js';
import { unseenFiles } from '../../../src/io/files/seen-files.js';
import { lines } from '../../../src/io/formats/index.js';
import { readSource, runContext } from '../../support/context.js';
import { fileWith, folderWith } from './helpers.js';

const filesOf = (sizes) => sizes.map((size, index) => ({ path: `/${index}`, size, version: '1' }));

describe('a file source', () => {
  test('fails when nothing matches, unless that is allowed', async () => {
    const folder = folderWith({ 'a.txt': 'a' });
    await expect(readSource(lines(`${folder}/*.csv`))).rejects.toThrow(
      `no file matches ${folder}/*.csv`,
    );
    await expect(readSource(lines(folder))).rejects.toThrow(`use ${folder}/*`);
    expect((await readSource(lines(`${folder}/*.csv`, { allowEmpty: true }))).values).toEqual([]);
  });

  test('warns of an empty file', async () => {
    const path = fileWith('');
    const context = runContext();
    const warn = vi.fn();
    await readSource(lines(path), { ...context, log: { ...context.log, warn } });
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(path));
  });

  test('reads a tiny input as one part', async () => {
    const folder = folderWith({ a: 'a', b: 'b', c: 'c' });
    expect((await readSource(lines(`${folder}/*`))).parts).toHaveLength(1);
  });

  test.each([
    ['a large file into four parts', 2 ** 22, 8],
    ['a small file into one part', 2 ** 19, 2],
  ])('cuts %s for each reader', async (_what, lineCount, parts) => {
    const source = lines(fileWith('a line\n'.repeat(lineCount)));
    expect((await source.split(runContext({ parallelism: 2 }))).parts).toHaveLength(parts);
  });

  test('caps the size of a part', () => {
    expect(partBytes(filesOf([2 ** 40]), 2)).toBe(32 * 2 ** 20);
  });

  test('packs small files together, and puts the largest part first', () => {
    const files = filesOf([...Array(1000).fill(10), 5_000_000]);
    const parts = pack(
      files.map((file) => ({ file })),
      2 ** 22,
    );
    expect(parts.map((part) => part.length)).toEqual([1, 250, 250, 250, 250]);
    expect(new Set(parts.flat().map(({ file }) => file.path)).size).toBe(1001);
  });
});

describe('a file source with a cursor', () => {
  function inbox(files) {
    const folder = folderWith(files);
    let cursor;
    async function run(pattern = '*', overrides = {}) {
      const source = lines(`${folder}/${pattern}`, { cursor: 'inbox', allowEmpty: true });
      const read = await readSource(source, runContext({ cursor, ...overrides }));
      cursor = JSON.parse(JSON.stringify(read.cursor));
      return read.values.sort();
    }
    return { folder, run };
  }

  test('reads each path once, wherever its name sorts', async () => {
    const { folder, run } = inbox({ m: 'm' });
    expect(await run()).toEqual(['m']);
    expect(await run()).toEqual([]);
    for (const name of ['a', 'm', 'z']) writeFileSync(join(folder, name), `new ${name}`);
    expect(await run()).toEqual(['new a', 'new z']);
    expect(await run('*', { fullRefresh: true })).toEqual(['new a', 'new m', 'new z']);
  });

  test('forgets a file that is gone', async () => {
    const { folder, run } = inbox({ a: 'first' });
    await run();
    rmSync(join(folder, 'a'));
    await run();
    writeFileSync(join(folder, 'a'), 'second');
    expect(await run()).toEqual(['second']);
  });

  test('remembers files across changes of the pattern', async () => {
    const { run } = inbox({ a: 'a', b: 'b', c: 'c' });
    expect([await run('a'), await run('b'), await run('b'), await run('*')]).toEqual([
      ['a'],
      ['b'],
      [],
      ['c'],
    ]);
  });

  test('fits the run store at its limit, and refuses to pass it', () => {
    const files = filesOf(Array(50_001).fill(1));
    expect(JSON.stringify(unseenFiles('/*', files.slice(1), undefined).cursor).length).toBeLessThan(
      600_000,
    );
    expect(() => unseenFiles('/*', files, undefined)).toThrow('up to 50000 files');
  });

  test('refuses a cursor of an unknown version', () => {
    expect(() => unseenFiles('/*', [], { version: 2, seen: {} })).toThrow('does not know');
  });
});
