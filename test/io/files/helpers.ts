import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runContext, scratchFolder } from '../../support/context.js';

/** A scratch folder that holds the given files. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries<string | Buffer>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileWith = (content, name = 'input') => join(folderWith({ [name]: content }), name);

export const splitEvery = (bytes) => runContext({ env: { HEADGATE_SPLIT_BYTES: `${bytes}` } });

/** Every element of a source with its origin, and its rejects. Parts are read in file order. */
export async function readInOrder(source, context = runContext()) {
  const { parts } = await source.split(context);
  const startOf = (part) => part[0].slice?.start ?? 0;
  const read = { values: [] as unknown[], lines: [] as number[], rejects: [] as unknown[][] };
  const lineOf = (origin) => Number(origin.split(':').at(-1));
  for (const part of JSON.parse(
    JSON.stringify(parts.toSorted((a, b) => startOf(a) - startOf(b))),
  )) {
    for await (const { values, origin, rejects = [] } of source.read(part, context)) {
      for (const [index, value] of values.entries()) {
        read.values.push(value);
        read.lines.push(lineOf(await origin(index)));
      }
      for (const { source, reason, row } of rejects)
        read.rejects.push([lineOf(source), reason, row]);
    }
  }
  return read;
}

/** Stages one file for each bundle of rows, as a run would, and gives the commit to make. */
export async function stage(sink, bundles, context = runContext()) {
  const plan = JSON.parse(JSON.stringify(await sink.prepare(context)));
  const files: unknown[] = [];
  const rejects: string[] = [];
  for (const [index, rows] of bundles.entries()) {
    const writer = await sink.open(plan, `${context.stagingFolder}/write/${index}`, context);
    await writer.write(rows, (_, reason) => rejects.push(reason));
    files.push(...(await writer.close()));
  }
  return { files, rejects, commit: () => sink.commit({ id: 'commit-1', plan, files }, context) };
}
