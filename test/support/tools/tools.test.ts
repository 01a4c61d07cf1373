import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packageRoot } from '../../../src/package-root.js';
import { installTool, run, startServer } from '../tools.js';

const tools = join(packageRoot, '.tools');

function newTool() {
  const name = `example-${randomUUID()}`;
  const entries = () =>
    readdirSync(tools)
      .filter((entry) => entry.startsWith(name))
      .sort();
  onTestFinished(() =>
    entries().forEach((entry) => rmSync(join(tools, entry), { recursive: true })),
  );
  const install = vi.fn(async (folder) => writeFileSync(join(folder, 'tool'), ''));
  return { entries, install, get: (pins = 1) => installTool(name, pins, install) };
}

test('a tool asked for by many at once is installed once, and again for new pins', async () => {
  const { get, install } = newTool();
  const folders = await Promise.all([get(), get(), get()]);
  expect(new Set(folders).size).toBe(1);
  expect(install).toHaveBeenCalledTimes(1);
  expect(await get(2)).not.toBe(folders[0]);
});

test('an install that failed, or whose process died, is done again', async () => {
  const { get, install, entries } = newTool();
  install.mockRejectedValueOnce(new Error('offline'));
  await expect(get()).rejects.toThrow('offline');
  await get();

  const claim = join(tools, entries()[0]!);
  const deadPid = await run(process.execPath, ['-p', 'process.pid']);
  const remains = `${entries()[0]}.${deadPid.trim()}.abcdef`;
  rmSync(claim);
  mkdirSync(join(tools, remains));
  symlinkSync(remains, claim);

  expect(readdirSync(await get())).toContain('tool');
  expect(readlinkSync(claim)).not.toBe(remains);
  expect(entries()).not.toContain(remains);
});

test('a server that cannot start says what it printed', async () => {
  const launch = () => ({ command: process.execPath, args: ['-p', '"no licence"'] });
  await expect(startServer({ name: 'Example', launch })).rejects.toThrow(/Example.*\nno licence/);
});
