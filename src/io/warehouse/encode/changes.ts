import { hash } from 'node:crypto';
import { DELETE, DIGEST, SEQUENCE } from '../merge.js';
import type { Column } from '../schema.js';
import { expected, isRecord, Misfit, type Encoder } from './misfit.js';
import { recordEncoder } from './records.js';
import { scalarEncoders } from './scalars.js';

function mark(name: string, encode: Encoder, value: unknown): string {
  try {
    return encode(value);
  } catch (error) {
    throw Misfit.within(`.${name}`, error);
  }
}

/** Writes a row of a merge. Of a delete, only the key is looked at. */
export function changeEncoder(columns: readonly Column[], key: readonly string[]): Encoder {
  const isKey = ({ name }: Column) => key.includes(name);
  const strict = columns.map((each): Column =>
    isKey(each) ? { ...each, mode: 'REQUIRED' } : each,
  );
  const marks = ['$delete', '$sequence'];
  const encodeRow = recordEncoder(strict, marks);
  const encodeKey = recordEncoder(strict.filter(isKey), [
    ...marks,
    ...columns.map(({ name }) => name),
  ]);
  return (row) => {
    if (!isRecord(row)) throw expected('an object', row);
    const deletes = mark('$delete', scalarEncoders.BOOLEAN, row.$delete ?? false);
    const sequence = mark('$sequence', scalarEncoders.INTEGER, row.$sequence ?? 0);
    const text = row.$delete ? encodeKey(row) : encodeRow(row);
    const digest = row.$delete ? '' : hash('sha1', text, 'base64');
    return `${text.slice(0, -1)},"${DELETE}":${deletes},"${SEQUENCE}":${sequence},"${DIGEST}":"${digest}"}`;
  };
}
