import { Unfit } from '../text/batch-builder.js';
import { isTyped, type Field } from './fields.js';
import type { CsvOptions } from './options.js';
import { rowConverter, type Columns } from './rows.js';

/** A record from the top of a file. */
export interface SampleRow {
  readonly cells: readonly string[];
  /** The line after it, counted from 0. */
  readonly nextLine: number;
}

/** Where a file's rows start, and which column is which. */
export interface Table extends Columns {
  /** How many of the sample's records lie above the rows. */
  readonly top: number;
  readonly header: 'named' | 'by position' | 'none';
  /** Why the file cannot be read like this, if it cannot. */
  readonly problem?: string;
}

/** How far down a header or the first row is looked for. */
const MAX_TITLE_ROWS = 50;
/** What people put for a missing value, so not the name of a column. */
const NO_VALUE = /^(n\.?\/?a\.?|nan|null|none|nil|unknown|[+-]?inf(inity)?|#.*)$/i;

/** `User ID`, `user_id` and `userId` are one name. */
function comparable(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const filled = (cells: readonly string[]) => cells.filter((cell) => cell !== '').length;
const widthOf = (cells: readonly string[]) => cells.findLastIndex((cell) => cell !== '') + 1;

export function findTable(
  sample: readonly SampleRow[],
  fields: readonly Field[],
  options: CsvOptions,
): Table {
  const rows = sample.slice(0, MAX_TITLE_ROWS).map((row) => row.cells);
  const order = options.columns ?? fields.map((field) => field.name);
  const positional = {
    indexes: fields.map(({ name }) => order.indexOf(name)),
    width: order.length,
  };
  const typed = fields.some(isTyped);
  const converters = (['.', ','] as const).map((mark) => rowConverter(fields, positional, mark));
  const isData = (cells: readonly string[]) =>
    filled(cells) > 0 && converters.some((make) => !(make(cells, cells.length) instanceof Unfit));

  const top = titleRows(rows, order.length, (cells) => typed && isData(cells));
  const headless: Table = { ...positional, top, header: 'none' };
  if (options.header === false) return { ...headless, top: typed ? top : 0 };

  const missingFrom = (indexes: readonly number[]) =>
    fields.filter(({ required }, at) => required && indexes[at] === -1).map(({ name }) => name);
  for (const [at, cells] of rows.entries()) {
    const indexes = columnsNamed(cells, fields, options);
    if (missingFrom(indexes).length === 0 && indexes.some((index) => index >= 0)) {
      if (options.columns) return { ...positional, top: at + 1, header: 'named' };
      const twice = fields.find((_, field) => isRepeated(cells, indexes[field] ?? -1));
      const problem = twice && `has two columns named "${twice.name}". Set \`columns\` to choose.`;
      return { indexes, width: cells.length, top: at + 1, header: 'named', problem };
    }
    if (typed && options.header === undefined && at >= top && isData(cells)) break;
  }

  const first = rows[top];
  if (!first) return headless;
  const named = columnsNamed(first, fields, options);
  const hasHeader =
    options.header ??
    (typed
      ? !isData(first) && looksLikeNames(first, fields, positional, named)
      : named.some((index) => index >= 0) || undefined);
  if (hasHeader === false) return headless;

  const shown = JSON.stringify(first.join(', ').slice(0, 200));
  if (hasHeader === undefined) {
    const problem = `starts with ${shown}, which could be a header or a row. Set \`header\` to false, or to true with \`columns\`.`;
    return { ...headless, problem };
  }
  const headed: Table = { ...positional, top: top + 1, header: 'by position' };
  if (options.columns) return { ...headed, header: 'named' };
  const inPlace = named.every((index, at) => index < 0 || index === at);
  if (options.header === undefined && typed && inPlace && widthOf(first) === order.length) {
    return headed;
  }
  const missing = missingFrom(named).join(', ') || order.join(', ');
  const problem = `has no column for ${missing}: its header is ${shown}. Set \`columns\` to the field in each column, in order.`;
  return { ...headed, problem };
}

function columnsNamed(cells: readonly string[], fields: readonly Field[], options: CsvOptions) {
  const names = cells.map(comparable);
  return fields.map(({ name }) => {
    if (cells.includes(name)) return cells.indexOf(name);
    const spellings = [name, ...(options.aliases?.[name] ?? [])].map(comparable).filter(Boolean);
    return spellings.map((spelling) => names.indexOf(spelling)).find((at) => at >= 0) ?? -1;
  });
}

function isRepeated(cells: readonly string[], index: number): boolean {
  return index >= 0 && cells.includes(cells[index] as string, index + 1);
}

/** Whether a row that is no data has words where the numbers, dates and booleans belong. */
function looksLikeNames(
  cells: readonly string[],
  fields: readonly Field[],
  { indexes }: Columns,
  named: readonly number[],
): boolean {
  const isName = (cell = '') => /^\p{L}\D*$/u.test(cell) && !NO_VALUE.test(cell);
  if (named.some((index) => index >= 0) && !cells.some((cell) => /^[+-]?\d/.test(cell)))
    return true;
  return fields.every((field, at) => {
    const cell = cells[indexes[at] ?? -1];
    if (!isTyped(field) || (cell === undefined && !field.required)) return true;
    return isName(cell) && field.converter('.')(cell ?? '') instanceof Unfit;
  });
}

/** How many rows at the top are a title: single cells, or narrow rows that a blank one follows. */
function titleRows(
  rows: readonly (readonly string[])[],
  width: number,
  isData: (cells: readonly string[]) => boolean,
): number {
  const end = rows.findIndex((cells) => filled(cells) >= width || isData(cells));
  // With no table under it, a line is not a title, and is better rejected than passed over.
  if (end < 0)
    return Math.max(
      0,
      rows.findIndex((cells) => filled(cells) > 0),
    );
  let top = rows.slice(0, end).findLastIndex((cells) => filled(cells) === 0) + 1;
  while (top < end && filled(rows[top] ?? []) === 1) top++;
  return top;
}
