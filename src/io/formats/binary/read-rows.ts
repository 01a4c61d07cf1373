import { z } from 'zod';
import { reject, Rejection } from '../../../model/rejects.js';
import { rowText } from '../../../model/row-text.js';
import type { SourceBatch } from '../../../model/source.js';
import { adapterFor } from './adapt.js';
import { LogicalValues } from './logical-values.js';
import { aboutField } from './plain-data.js';
import type { Schema } from './zod-parts.js';

export const BATCH_ROWS = 1024;

/** Rows as a file holds them. */
export interface Decoded {
  readonly rows: readonly unknown[];
  /** Names the row at an index, for a reject. */
  readonly source: (index: number) => string;
}

/** Checks what `decode` gives. Rows that hold a flaw, or do not fit the schema, become rejects. */
export async function* checkedRows(
  schema: Schema | undefined,
  decode: (logical: LogicalValues) => AsyncIterable<Decoded>,
): AsyncGenerator<SourceBatch<unknown>> {
  const logical = new LogicalValues();
  const parse = schema ? parserFor(schema) : (row: unknown) => row;
  for await (const { rows, source } of decode(logical)) {
    const values: unknown[] = [];
    const indexes: number[] = [];
    const rejects: { source: string; reason: string; row: string }[] = [];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      try {
        const flaw = logical.flawIn(row);
        values.push(flaw === undefined ? parse(row) : reject(flaw));
        indexes.push(index);
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        const text = rowText(row);
        rejects.push({ source: source(index), reason: error.message, row: text });
      }
    }
    yield { values, rejects, origin: (index) => source(indexes[index] ?? index) };
  }
}

function parserFor(schema: Schema): (row: unknown) => unknown {
  const adapt = adapterFor(schema);
  return (row) => {
    const { data, error } = z.safeParse(schema, adapt(row));
    return error ? reject(error.issues.map((issue) => explain(issue, row)).join('; ')) : data;
  };
}

/** Where a value was left unconverted to keep it exact, zod's own message would only puzzle. */
function explain(issue: z.core.$ZodIssue, row: unknown): string {
  const value = issue.path.reduce<unknown>(
    (outer, key) => (outer instanceof Map ? outer.get(key) : Reflect.get(Object(outer), key)),
    row,
  );
  const expected = issue.code === 'invalid_type' ? issue.expected : undefined;
  const text = typeof value === 'string' || typeof value === 'bigint' ? String(value) : '';
  if (expected === 'number' && /^-?\d+(\.\d+)?$/.test(text) && text.length > 15) {
    const fix = typeof value === 'bigint' ? 'z.bigint()' : 'decimal()';
    return aboutField(issue.path, `a number cannot hold ${text} exactly; read it with ${fix}`);
  }
  if (expected === 'date' && /T[\d:]+\.\d{4}/.test(text)) {
    const fix = 'read it with z.string(), or cut it short with z.coerce.date()';
    return aboutField(issue.path, `a Date cannot hold ${text} exactly; ${fix}`);
  }
  return aboutField(issue.path, issue.message);
}
