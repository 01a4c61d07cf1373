import type { WritePlan } from '../plan.js';
import { changeEncoder } from './changes.js';
import { Misfit, type Encoder } from './misfit.js';
import { recordEncoder } from './records.js';
import { timestampText } from './times.js';

/** One stray row would make BigQuery fail the whole load of `table$partition`. */
function withinPartition(encode: Encoder, field: string, partition: string): Encoder {
  return (row) => {
    const text = encode(row);
    const value = (row as Record<string, unknown>)[field] ?? null;
    if (value !== null && timestampText(value).replace(/\D/g, '').startsWith(partition))
      return text;
    throw Misfit.within(`.${field}`, new Misfit(`is outside the partition ${partition}`));
  };
}

/** Turns a row into its line of a staged file. */
export function rowEncoder({ columns, table, timePartitioning, merge }: WritePlan): Encoder {
  if (merge) return changeEncoder(columns, merge.key);
  const encode = recordEncoder(columns);
  return table.partition !== undefined && timePartitioning?.field !== undefined
    ? withinPartition(encode, timePartitioning.field, table.partition)
    : encode;
}
