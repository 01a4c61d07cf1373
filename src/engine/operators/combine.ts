import type { StepOf } from '../../model/graph.js';
import type { EventTime } from '../../model/windows.js';
import type { Batch } from '../batch.js';
import { KeyTable, type Entry } from '../key-table.js';
import { inWindow, windowPlace, type InWindow } from '../shuffle/records.js';
import { ShuffleWriter } from '../shuffle/writer.js';
import { measure } from '../values.js';
import type { Operator, Scope } from './operator.js';
import { asPair } from './shuffle.js';

/** An entry and its slots in the table's maps. */
const ENTRY_OVERHEAD_BYTES = 150;
const SAMPLED_ENTRIES = 16;

/** The writing half of a combine step: a bounded table of accumulators, shuffled when it fills. */
export function combineOperator(step: StepOf<'combine'>, { host }: Scope): Operator {
  const { combiner, keyedBy } = step;
  const place = windowPlace(step.windowing);
  const writer = new ShuffleWriter(step.name, host);
  const limitBytes = host.memoryBytes / 4;
  const newTable = () => new KeyTable(() => combiner.create());
  let table = newTable();
  let addsUntilSizing = 0;

  function addAll({ values, times = [] }: Batch): void {
    for (let i = 0; i < values.length; i++) {
      let value = values[i];
      let key = keyedBy === 'nothing' ? null : value;
      if (keyedBy === 'pair') ({ 0: key, 1: value } = asPair(value));
      if (place !== 'nowhere') key = inWindow((times[i] as EventTime).window, key);
      const entry = table.entryOf(key);
      entry.value = combiner.add(entry.value, value);
    }
  }

  async function drain(): Promise<void> {
    const { entries } = table;
    table = newTable();
    for (const { key, value } of entries) {
      if (place === 'value') {
        const [start, end, bareKey] = key as InWindow;
        writer.addKeyed(bareKey, inWindow({ start, end }, value));
      } else {
        writer.addKeyed(key, value);
      }
      if (writer.isFull) await writer.flush();
    }
    await writer.flush();
  }

  return {
    async push(batch) {
      addAll(batch);
      addsUntilSizing -= batch.values.length;
      if (addsUntilSizing > 0) return;
      // Accumulators can grow, so count is not enough. Sizing large ones is slow, so it gets rarer.
      const entryBytes = meanBytes(table.entries);
      addsUntilSizing = Math.min(entryBytes, limitBytes);
      if (entryBytes * table.entries.length > limitBytes) await drain();
    },
    finish: drain,
  };
}

function meanBytes(entries: readonly Entry[]): number {
  const stride = Math.ceil(entries.length / SAMPLED_ENTRIES);
  let [bytes, sampled] = [0, 0];
  for (let i = 0; i < entries.length; i += stride, sampled++) bytes += measure(entries[i]);
  return ENTRY_OVERHEAD_BYTES + bytes / sampled;
}
