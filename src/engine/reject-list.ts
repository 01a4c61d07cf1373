import { inspect } from 'node:util';
import type { Reject } from '../model/rejects.js';
import type { Origin } from '../model/source.js';

function rowText(row: unknown): string {
  if (typeof row === 'string') return row;
  try {
    // It gives undefined for undefined, a function or a symbol.
    return JSON.stringify(row, keepWhatJsonDrops) || inspect(row);
  } catch {
    return inspect(row);
  }
}

function keepWhatJsonDrops(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

/** The rejects of one bundle. Sources may need a moment to tell where a row came from. */
export class RejectList {
  readonly settled: Reject[] = [];
  readonly #pending: Promise<Reject>[] = [];

  add(step: string, origin: Origin | undefined, reason: string, value: unknown): void {
    const row = rowText(value);
    const reject = Promise.resolve(origin).then((source) => ({
      step,
      source: source ?? null,
      reason,
      row,
    }));
    // `settle` reports a failure. Until it is called, that must not count as unhandled.
    reject.catch(() => undefined);
    this.#pending.push(reject);
  }

  async settle(): Promise<void> {
    for (const reject of this.#pending.splice(0)) this.settled.push(await reject);
  }
}
