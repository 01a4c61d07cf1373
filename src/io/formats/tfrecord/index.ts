import type { Sink } from '../../../model/sink.js';
import type { Source } from '../../../model/source.js';
import { fileSink, type FileSinkOptions } from '../../files/file-sink.js';
import { fileSource, type FileSourceOptions } from '../../files/file-source.js';
import type { ReadFormat, WriteFormat } from '../../files/format.js';

const reading: ReadFormat<Uint8Array> = {
  name: 'TFRecord',
  async *read(file) {
    yield* (await import('./read.js')).read(file);
  },
};

const writing: WriteFormat<Uint8Array> = {
  name: 'TFRecord',
  suffix: '.tfrecord',
  open: async (output) => (await import('./write.js')).open(output),
};

/** The bytes of each record in the TFRecord files that match a pattern. */
export function tfRecords(pattern: string, options?: FileSourceOptions): Source<Uint8Array> {
  return fileSource(pattern, reading, options);
}

/** Writes each element as a record of `PREFIX-00000-of-0000N.tfrecord`. */
export function tfRecordFiles(prefix: string, options?: FileSinkOptions): Sink<Uint8Array> {
  return fileSink(prefix, writing, options);
}
