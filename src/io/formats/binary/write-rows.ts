import { z } from 'zod';
import { MAX_PIECE_BYTES } from './damage.js';
import type { FieldType } from './field-type.js';
import { aboutField, isFields } from './plain-data.js';
import { Misfit, storedFormOf } from './stored-form.js';
import type { Schema } from './zod-parts.js';

/** What rows must fit, and how they are then stored. */
export interface Layout {
  readonly schema: Schema;
  readonly type: FieldType;
}

/** A character can take three bytes, and what we write must stay within what we read. */
const MAX_ROW_BYTES = MAX_PIECE_BYTES / 4;
const BYTES_PER_VALUE = 16;

type Reject = (index: number, reason: string) => void;

/** Gives the stored form of each row that fits, and rejects the others. */
export function rowStorer({ schema, type }: Layout) {
  const store = storedFormOf(type);
  return (rows: readonly unknown[], reject: Reject): unknown[] => {
    const stored: unknown[] = [];
    for (let index = 0; index < rows.length; index++) {
      const { error } = z.safeParse(schema, rows[index]);
      if (error) {
        reject(
          index,
          error.issues.map(({ path, message }) => aboutField(path, message)).join('; '),
        );
        continue;
      }
      try {
        const row = store(rows[index]);
        if (weightOf(row) <= MAX_ROW_BYTES) stored.push(row);
        else reject(index, `the row is larger than the limit of ${MAX_ROW_BYTES} bytes`);
      } catch (thrown) {
        if (!(thrown instanceof Misfit)) throw thrown;
        reject(index, thrown.reason);
      }
    }
    return stored;
  };
}

/** Roughly the bytes that a stored value takes in memory. */
export function weightOf(stored: unknown): number {
  let weight = BYTES_PER_VALUE;
  if (typeof stored === 'string' || stored instanceof Uint8Array) weight += stored.length;
  else if (Array.isArray(stored)) for (const item of stored) weight += weightOf(item);
  else if (isFields(stored)) for (const name in stored) weight += weightOf(stored[name]);
  return weight;
}
