import type { z } from 'zod';
import { invalidPipeline } from '../../../model/errors.js';
import type { Source, SourceBatch } from '../../../model/source.js';
import { fileSource } from '../../files/file-source.js';
import type { ReadFormat, Slice } from '../../files/format.js';
import { BatchBuilder, Unfit } from '../text/batch-builder.js';
import { MAX_RECORD_BYTES } from '../text/blocks.js';
import { seekableHead, sliceRecords } from '../text/slicing.js';
import { REPLACEMENT, TextReader, type Block } from '../text/text-reader.js';
import { fieldsOf, type Field } from './fields.js';
import { layoutOf, logRemarks, type Layout } from './layout.js';
import { checkSeparator, type CsvOptions } from './options.js';
import { recordStartFinder } from './record-start.js';
import { checked, rowConverter } from './rows.js';
import { MAX_MULTILINE_BYTES, Scanner } from './scanner.js';

type Row = Record<string, unknown>;

/** The rows of the CSV files that match a pattern. A row that does not fit the schema is a reject. */
export function csvRows<Schema extends z.ZodObject>(
  pattern: string,
  options: CsvOptions<Schema>,
): Source<z.output<Schema>> {
  const fields = fieldsOf(options.schema);
  checkOptions(options, fields);
  return fileSource(pattern, csvFormat(fields, options), options) as Source<z.output<Schema>>;
}

function checkOptions({ separator, columns }: CsvOptions, fields: readonly Field[]): void {
  checkSeparator(separator);
  if (fields.length === 0) throw invalidPipeline('The schema of a CSV file needs a field.');
  const missing = fields.find(
    ({ name, required }) => required && columns?.includes(name) === false,
  );
  if (missing) throw invalidPipeline(`\`columns\` must include "${missing.name}".`);
}

function csvFormat(
  fields: readonly Field[],
  options: CsvOptions,
): ReadFormat<Row, Slice & { layout: Layout }> {
  return {
    name: 'CSV',

    async slice(file, bytes) {
      const head = await seekableHead(file, options);
      if (!head) return undefined;
      const layout = layoutOf(head.bytes, file.path, fields, options);
      const { skipLines, separator } = layout;
      const findStart = recordStartFinder(separator);
      const slices = await sliceRecords(file, head, { skipLines, bytes, findStart });
      const rest = { ...layout, skipLines: 0, remarks: [] };
      return slices?.map((slice, index) => ({
        ...slice,
        layout: index === 0 ? { ...layout, skipLines: 0 } : rest,
      }));
    },

    async *read(file, slice, { log }) {
      const reader = await TextReader.open(file, slice, options);
      try {
        const layout = slice?.layout ?? layoutOf(reader.head, file.path, fields, options);
        logRemarks(layout, file.path, log);
        const convert = rowConverter(fields, layout, layout.decimal);
        yield* readRows(reader, layout, checked(convert, options.schema, fields));
      } finally {
        await reader.close();
      }
    },
  };
}

async function* readRows(
  reader: TextReader,
  { separator, skipLines }: Layout,
  makeRow: ReturnType<typeof checked>,
): AsyncGenerator<SourceBatch<Row>> {
  /** Takes the whole records of a text, and keeps the start of one that goes on. */
  async function parse({ text, damage }: Block): Promise<SourceBatch<Row>> {
    const scanner = new Scanner(text, separator);
    const batch = new BatchBuilder<Row>(reader.origin);
    while (scanner.next()) {
      const line = reader.line + scanner.line;
      if (line < skipLines || scanner.isBlank()) continue;
      const flaw = damage && scanner.source.includes(REPLACEMENT) ? damage : scanner.flaw;
      const row = flaw === undefined ? makeRow(scanner.cells, scanner.width) : new Unfit(flaw);
      if (row instanceof Unfit) batch.reject(line, row.reason, scanner.source);
      else batch.add(line, row);
    }
    reader.line += scanner.line;
    open = { text: scanner.rest, damage: scanner.stop && damage };
    if (scanner.stop === 'long quote') await failOnQuote(reader);
    if (Buffer.byteLength(open.text) > MAX_RECORD_BYTES) await reader.failTooLong(reader.line);
    return batch.finish();
  }

  let open: Block = { text: '' };
  let tried = 0;
  for await (const { text, damage } of reader.blocks()) {
    open = { text: open.text + text, damage: damage ?? open.damage };
    // A long record is parsed again only once it has doubled, which keeps the work linear.
    if (open.text.length < Math.min(2 * tried, MAX_RECORD_BYTES)) continue;
    yield await parse(open);
    tried = open.text.length;
  }
  if (open.text !== '') yield await parse(open);
  if (open.text !== '') await failOnQuote(reader);
}

/** There is no telling where the next row starts, so this cannot be a reject. */
function failOnQuote(reader: TextReader): Promise<never> {
  const limit = `${MAX_MULTILINE_BYTES / 2 ** 20} MiB`;
  const problem = `starts a row with a quote that is never closed, or that holds line breaks and is over the limit of ${limit}.`;
  return reader.fail('unclosed_quote', reader.line, problem);
}
