import type { Logger } from '../../../model/context.js';
import { HeadgateError } from '../../../model/errors.js';
import { Unfit } from '../text/batch-builder.js';
import { lastEnd, LINE_END } from '../text/delimiters.js';
import { HEAD_BYTES } from '../text/text-reader.js';
import { isNumeric, type Field } from './fields.js';
import { findTable, type SampleRow } from './header.js';
import { decimalMarkOf, type DecimalMark } from './numbers.js';
import { isSeparator, type CsvOptions } from './options.js';
import { rowConverter, type Columns } from './rows.js';
import { Scanner } from './scanner.js';

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 200;
/** Excel's way to declare a separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[ \t]*(?:\r\n?|\n|$)/i;

/** How one file is to be read. Plain JSON. */
export interface Layout extends Columns {
  readonly separator: string;
  readonly decimal: DecimalMark | null;
  /** The title and the header. */
  readonly skipLines: number;
  /** What was assumed or passed over, for the run's log. */
  readonly remarks: readonly string[];
}

/** Works out the layout from a file's first bytes, trying each separator that occurs in them. */
export function layoutOf(
  head: Buffer,
  path: string,
  fields: readonly Field[],
  options: CsvOptions,
): Layout {
  const whole = head.length < HEAD_BYTES ? head.length : lastEnd(head, LINE_END) || head.length;
  const all = head.toString('utf8', 0, whole);
  const [declaration = '', declared = ''] = SEPARATOR_LINE.exec(all) ?? [];
  const text = all.slice(declaration.length);
  const given = options.separator ?? (isSeparator(declared) ? declared : undefined);
  const candidates = given
    ? [given]
    : SEPARATORS.filter((one) => one === ',' || text.includes(one));

  const [best, second] = candidates
    .map((separator) => attempt(text, separator, fields, options))
    .sort((left, right) => right.score - left.score) as [Attempt, ...Attempt[]];
  const ambiguous = (problem: string) => new HeadgateError('ambiguous_csv', `${path} ${problem}`);
  if (best.problem) throw ambiguous(best.problem);
  if (second?.score === best.score && best.isSplit && second.isSplit) {
    const both = [best, second].map(({ layout }) => JSON.stringify(layout.separator)).join(' or ');
    throw ambiguous(`could be separated by ${both}. Set \`separator\`.`);
  }
  return { ...best.layout, skipLines: best.layout.skipLines + (declaration ? 1 : 0) };
}

export function logRemarks({ remarks }: Layout, path: string, log: Logger): void {
  for (const remark of remarks) log.warn(`${path}: ${remark}`);
}

interface Attempt {
  readonly layout: Layout;
  readonly problem: string | undefined;
  /** A header with the fields' names counts most, then rows that fit, then rows of the right width. */
  readonly score: number;
  /** Whether the separator parts any row that fits. */
  readonly isSplit: boolean;
}

function attempt(
  text: string,
  separator: string,
  fields: readonly Field[],
  options: CsvOptions,
): Attempt {
  const sample = sampleOf(text, separator);
  const { indexes, width, top, header, problem } = findTable(sample, fields, options);
  const rows = sample.slice(top).map((row) => row.cells);
  const numbers = fields.flatMap((field, at) =>
    isNumeric(field) ? rows.map((cells) => cells[indexes[at] ?? -1] ?? '') : [],
  );
  const decimal = options.decimal ?? decimalMarkOf(numbers, separator);

  const convert = rowConverter(fields, { indexes, width }, decimal ?? '.');
  const fitting = rows.filter((cells) => !(convert(cells, cells.length) instanceof Unfit));
  const regular = rows.filter((cells) => cells.length === width).length;
  const named = header === 'named' && !options.columns ? 1 : 0;

  const quote = ({ cells }: SampleRow) =>
    JSON.stringify(cells.filter(Boolean).join(', ').slice(0, 200));
  const remarks = sample
    .slice(0, header === 'none' ? top : top - 1)
    .filter(({ cells }) => cells.some(Boolean))
    .map((row) => `passed over ${quote(row)}, which is above the table.`);
  const last = sample[top - 1];
  if (last && header === 'by position') {
    const names = fields.map((field) => field.name).join(', ');
    remarks.push(`took ${quote(last)} for a header, and its columns for ${names}, in that order.`);
  }
  return {
    layout: { separator, decimal, indexes, width, skipLines: last?.nextLine ?? 0, remarks },
    problem,
    score: (named * (SAMPLE_ROWS + 1) + fitting.length) * (SAMPLE_ROWS + 1) + regular,
    isSplit: fitting.some((cells) => cells.length > 1),
  };
}

function sampleOf(text: string, separator: string): SampleRow[] {
  const scanner = new Scanner(text, separator);
  const sample: SampleRow[] = [];
  for (let more = scanner.next(); more && sample.length < SAMPLE_ROWS;) {
    const cells = scanner.cells.slice(0, scanner.width);
    more = scanner.next();
    sample.push({ cells, nextLine: scanner.line });
  }
  return sample;
}
