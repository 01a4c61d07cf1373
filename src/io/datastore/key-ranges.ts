import type { RunContext } from '../../model/context.js';
import { compareKeys, type Key } from './entity.js';
import { findAll, type Condition, type Scope } from './query.js';

/** More samples make the ranges more even. */
const SAMPLES_PER_RANGE = 32;
/** A sample stands for a hundred or more entities, and a range should be worth its round trips. */
const FEWEST_SAMPLES_PER_RANGE = 4;

/**
 * Cuts a kind into at most `count` ranges of keys, of about equal size. Datastore gives a random
 * few entities a hidden `__scatter__` property, so ordering by it draws a sample. Whatever the
 * sample, every key lies in exactly one range.
 */
export async function keyRanges(scope: Scope, count: number, context: RunContext) {
  const order = ['__scatter__', 'ASCENDING'] as const;
  const limit = count * SAMPLES_PER_RANGE;
  const sample = await findAll(scope, { order, keysOnly: true, limit }, context);
  const keys = sample.map(({ key }) => key).sort(compareKeys);

  const ranges = Math.max(1, Math.min(count, Math.floor(keys.length / FEWEST_SAMPLES_PER_RANGE)));
  const edge = (index: number) => keys[Math.floor((index * keys.length) / ranges)] as Key;
  return Array.from({ length: ranges }, (_, index) => {
    const conditions: Condition[] = [];
    if (index > 0) conditions.push(['__key__', '>=', edge(index)]);
    if (index < ranges - 1) conditions.push(['__key__', '<', edge(index + 1)]);
    return conditions;
  });
}
