import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tfRecordFiles, tfRecords } from '../../../../src/io/formats/binary.js';
import { frame } from '../../../../src/io/formats/tfrecord/frame.js';
import { readSource } from '../../../support/context.js';
import { fileOf, splitAt, written } from './support.js';

const records = [Uint8Array.of(1, 2, 3), new Uint8Array(), Uint8Array.of(255)];

test.each([{}, { gzip: true }])('keeps its records with %o', async (options) => {
  const { file } = await written((at) => tfRecordFiles(at, options), records);
  expect((await readSource(tfRecords(file), splitAt(5))).values).toStrictEqual(records);
});

test('reads an empty file, and one packed with zlib', async () => {
  const { file } = await written((at) => tfRecordFiles(at), []);
  expect((await readSource(tfRecords(file))).values).toEqual([]);
  expect((await readSource(tfRecords(fileOf(deflateSync(frame(records)))))).values).toEqual(
    records,
  );
});

test.each([0x088b1f, 0x9c78])(
  'a first record of %i bytes is not taken for compression',
  async (length) => {
    const { values } = await readSource(
      tfRecords(fileOf(frame([new Uint8Array(length), ...records]))),
    );
    expect(values.map((record) => record.length)).toEqual([length, 3, 0, 1]);
  },
);

test('rejects an element that is not bytes', async () => {
  const { rejects, output } = await written((at) => tfRecordFiles(at), ['text', ...records]);
  expect([rejects, output.rows]).toEqual([[[0, 'expected a Uint8Array']], 3]);
});

test('any changed byte, and any cut within a record, fails the run at that record', async () => {
  const bytes = frame(records);
  const starts = [0, 19, 35];
  for (let at = 0; at < bytes.length; at++) {
    const damaged = [bytes.with(at, bytes[at]! ^ 1)];
    if (!starts.includes(at)) damaged.push(bytes.subarray(0, at));
    for (const file of damaged.map((content) => fileOf(content))) {
      await expect(readSource(tfRecords(file))).rejects.toThrow(
        `${file} cannot be read as TFRecord at byte ${starts.findLast((start) => start <= at)}: `,
      );
    }
  }
});
