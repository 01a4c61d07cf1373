import type { z } from 'zod';
import { invalidPipeline } from '../../../model/errors.js';
import type { TextOptions } from '../text/text-reader.js';
import type { DecimalMark } from './numbers.js';

/** All but the schema is worked out from each file's first rows, unless it is given. */
export interface CsvOptions<Schema extends z.ZodObject = z.ZodObject> extends TextOptions {
  /** The fields of a row, in the order of the columns of a file that has no header. */
  readonly schema: Schema;
  /** `true` demands a header that names every required field. `false` says that there is none. */
  readonly header?: boolean;
  /** The field in each column, whatever the header says. Any other name skips its column. */
  readonly columns?: readonly string[];
  /** Other names that a header may give a field, such as `{ country: ['Land', 'pays'] }`. */
  readonly aliases?: { readonly [Name in keyof Schema['shape']]?: readonly string[] };
  /** One character. By default the one of `,`, `;`, tab and `|` that fits. */
  readonly separator?: string;
  readonly decimal?: DecimalMark;
}

export function isSeparator(text: string): boolean {
  return text.length === 1 && text.charCodeAt(0) < 0x7f && !/["\r\n ]/.test(text);
}

export function checkSeparator(separator: string | undefined): void {
  if (separator === undefined || isSeparator(separator)) return;
  throw invalidPipeline(
    `A separator must be one ASCII character other than a quote, a space or a line end, not ${JSON.stringify(separator)}.`,
  );
}
