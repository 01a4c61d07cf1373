import type { z } from 'zod';
import type { Sink } from '../../model/sink.js';
import type { Source } from '../../model/source.js';
import { fileSink, type FileSinkOptions } from '../files/file-sink.js';
import { fileSource } from '../files/file-source.js';
import type { WriteFormat } from '../files/format.js';
import { Unfit } from './text/batch-builder.js';
import { jsonParser, printJson } from './text/json.js';
import { recordFormat } from './text/record-format.js';
import { recordWriter } from './text/record-writer.js';
import { check } from './text/schemas.js';
import type { TextOptions } from './text/text-reader.js';

/** One JSON value for each line that is not blank. A line that does not fit is a reject. */
export function jsonLines<Schema extends z.ZodType>(
  pattern: string,
  options: TextOptions & { readonly schema: Schema },
): Source<z.output<Schema>> {
  const { schema, encoding } = options;
  const parse = jsonParser(schema);
  const format = recordFormat<z.output<Schema>>('JSON Lines', { encoding }, (line) => {
    const text = line.trim();
    if (text === '') return undefined;
    const value = parse(text);
    return value instanceof Unfit ? value : check(schema, value);
  });
  return fileSource(pattern, format, options);
}

const format: WriteFormat<unknown> = {
  name: 'JSON Lines',
  suffix: '.jsonl',
  open: (output) =>
    recordWriter(output, (row) => {
      const json = printJson(row);
      return json instanceof Unfit ? json : `${json}\n`;
    }),
};

/** Writes each element as a line of JSON in `PREFIX-00000-of-0000N.jsonl`. */
export function jsonLinesFiles(prefix: string, options?: FileSinkOptions): Sink<unknown> {
  return fileSink(prefix, format, options);
}
