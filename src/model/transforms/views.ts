import { HeadgateError } from '../errors.js';
import type { Pair } from '../primitives.js';

function badView(name: string, problem: string): HeadgateError {
  return new HeadgateError('bad_side_input', `the side input "${name}" ${problem}.`);
}

export function uniqueKeys<K, V>(name: string, pairs: readonly Pair<K, V>[]): Map<K, V> {
  const map = new Map<K, V>();
  for (const [key, value] of pairs) {
    if (map.has(key)) throw badView(name, `has the key ${String(key)} more than once`);
    map.set(key, value);
  }
  return map;
}

export function onlyElement<T>(name: string, elements: readonly T[], options?: { default: T }): T {
  if (elements.length === 1) return elements[0] as T;
  if (elements.length === 0 && options) return options.default;
  throw badView(name, `has ${elements.length} elements where it must have one`);
}
