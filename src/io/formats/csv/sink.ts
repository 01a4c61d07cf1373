import { invalidPipeline } from '../../../model/errors.js';
import type { Sink } from '../../../model/sink.js';
import { fileSink, type FileSinkOptions } from '../../files/file-sink.js';
import type { WriteFormat } from '../../files/format.js';
import { Unfit } from '../text/batch-builder.js';
import { printJson } from '../text/json.js';
import { recordWriter } from '../text/record-writer.js';
import { checkSeparator } from './options.js';

interface CsvFilesOptions<Column extends string> extends FileSinkOptions {
  /** The properties to write, in order. */
  readonly columns: readonly Column[];
  /** Whether each shard starts with the columns' names. It does by default. */
  readonly header?: boolean;
  /** A comma by default. */
  readonly separator?: string;
  /** Puts `'` before text that a spreadsheet would run as a formula. */
  readonly spreadsheet?: boolean;
}

const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
/** Any common separator is quoted, since whoever opens the file may split on another than ours. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** Writes each object as a row of `PREFIX-00000-of-0000N.csv`. */
export function csvFiles<const Column extends string>(
  prefix: string,
  options: CsvFilesOptions<Column>,
): Sink<Readonly<Partial<Record<Column, unknown>>>> {
  const { columns, header = true, separator = ',', spreadsheet = false } = options;
  checkSeparator(separator);
  if (columns.length === 0) throw invalidPipeline('A CSV file needs at least one column.');

  function printRecord(valueOf: (column: Column) => unknown): string | Unfit {
    const cells: string[] = [];
    for (const column of columns) {
      const value = valueOf(column);
      let text = textOf(value);
      if (text instanceof Unfit) return new Unfit(`${column}: ${text.reason}`);
      if (spreadsheet && typeof value === 'string' && FORMULA.test(text)) text = `'${text}`;
      const quoted = NEEDS_QUOTES.test(text) || text.includes(separator);
      cells.push(quoted ? `"${text.replaceAll('"', '""')}"` : text);
    }
    // One empty field would be a blank line, which most readers pass over.
    return `${cells.join(separator) || '""'}\n`;
  }

  const print = (row: Readonly<Partial<Record<Column, unknown>>> | null) =>
    typeof row === 'object' && row !== null
      ? printRecord((column) => row[column])
      : new Unfit('a CSV row must be an object');
  const names = header ? (printRecord((column) => column) as string) : '';
  const format: WriteFormat<Readonly<Partial<Record<Column, unknown>>>> = {
    name: 'CSV',
    suffix: '.csv',
    open: (output) => recordWriter(output, print, names),
  };
  return fileSink(prefix, format, options);
}

function textOf(value: unknown): string | Unfit {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value);
  }
  return value instanceof Date && !Number.isNaN(value.getTime())
    ? value.toISOString()
    : printJson(value);
}
