import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { disk } from '../../../src/io/files/disk.js';
import { textFiles } from '../../../src/io/formats/index.js';
import { scratchFolder } from '../../support/context.js';
import { behavesAsFileSystem } from './conformance.js';
import { folderWith, stage } from './helpers.js';

const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

describe('disk', () => {
  behavesAsFileSystem(() => ({ folder: scratchFolder(), env: {} }));

  test('follows links, but not in circles', async () => {
    const folder = folderWith({ 'a/1.txt': '' });
    symlinkSync(folder, join(folder, 'a/up'));
    symlinkSync(join(folder, 'nowhere'), join(folder, 'broken.txt'));
    symlinkSync(join(folder, 'a/1.txt'), join(folder, '2.txt'));
    const files = await disk.list(`${folder}/**/*.txt`);
    expect(files.map(({ path }) => path.slice(folder.length))).toEqual(['/2.txt', '/a/1.txt']);
  });

  test('a file that cannot be written is named', async () => {
    const folder = scratchFolder();
    const writer = await disk.create(folder);
    await expect(writer.write('a'.repeat(2 ** 20))).rejects.toThrow(`cannot write ${folder}`);
  });
});

describe('a commit of files', () => {
  test('that was cut off is finished by the next try', async () => {
    const folder = folderWith({ 'x-00000-of-00001.txt': 'old' });
    const { commit } = await stage(textFiles(`${folder}/x`), [['a'], ['b']]);
    const obstacle = join(folder, 'x-00001-of-00002.txt');
    mkdirSync(obstacle);
    await expect(commit()).rejects.toThrow(obstacle);
    rmSync(obstacle, { recursive: true });
    await commit();
    expect(contentsOf(folder)).toEqual({
      'x-00000-of-00002.txt': 'a\n',
      'x-00001-of-00002.txt': 'b\n',
    });
  });

  test('can be made by two instances at once', async () => {
    const folder = scratchFolder();
    const large = 'a'.repeat(2 ** 21);
    const { commit } = await stage(textFiles(`${folder}/x`), [[large], ['b']]);
    await Promise.all([commit(), commit()]);
    expect(contentsOf(folder)).toEqual({
      'x-00000-of-00002.txt': `${large}\n`,
      'x-00001-of-00002.txt': 'b\n',
    });
  });

  test.each([
    ['copy', [['new'], ['new']]],
    ['copy', [['new']]],
    ['remove', [['new']]],
  ] as const)('that pauses before a %s cannot harm a later run (%j)', async (action, bundles) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'x-00000-of-00001.txt'), 'oldest');
    const sink = textFiles(`${folder}/x`);
    const early = await stage(sink, [['a'], ['b']]);
    const later = await stage(sink, bundles);

    let expected;
    const spy = vi.spyOn(disk, action);
    spy.mockImplementationOnce(async (...args) => {
      await early.commit();
      await later.commit();
      expected = contentsOf(folder);
      return Reflect.apply(spy, disk, args);
    });
    onTestFinished(() => spy.mockRestore());
    await early.commit();
    expect(Object.values(expected)).toEqual(bundles.map(() => 'new\n'));
    expect(contentsOf(folder)).toEqual(expected);
  });

  test('changes nothing if a staged file is gone', async () => {
    const folder = folderWith({ 'x-00000-of-00001.txt': 'old' });
    const { commit, files } = await stage(textFiles(`${folder}/x`), [['a'], ['b']]);
    rmSync((files[1] as { location: string }).location);
    await expect(commit()).rejects.toMatchObject({ code: 'staging_lost' });
    expect(contentsOf(folder)).toEqual({ 'x-00000-of-00001.txt': 'old' });
  });
});
