import { claimed, MAX_VALUES } from '../binary/damage.js';
import { blankRecord } from '../binary/plain-data.js';
import type { Column } from './column.js';
import { leavesOf, type Leaf, type Shape } from './shape.js';

/**
 * Makes a function that takes the next value of `shape` from its columns. Every column under an
 * optional or a list repeats that node's levels, so the first one speaks for them all.
 */
export function assemblerFor(shape: Shape, columnOf: (leaf: Leaf) => Column): () => unknown {
  if (shape.kind === 'record') {
    const blank = blankRecord(shape.fields.map(({ name }) => name));
    if (Object.keys(blank).length < shape.fields.length)
      throw new Error('two columns share a name');
    const fields = shape.fields.map(
      (field) => [field.name, assemblerFor(field.shape, columnOf)] as const,
    );
    return () => {
      const record = { ...blank };
      for (const [name, next] of fields) record[name] = next();
      return record;
    };
  }

  const columns = leavesOf(shape).map(columnOf);
  const first = columns[0] as Column;
  if (shape.kind === 'leaf') return () => first.take();

  const next = assemblerFor(shape.of, columnOf);
  if (shape.kind === 'map') {
    return () => {
      const entries = next() as { key: unknown; value?: unknown }[];
      return new Map(entries.map(({ key, value }) => [key, value ?? null]));
    };
  }

  const skipIfAbsent = () => {
    if (first.definition >= shape.definition) return false;
    for (const column of columns) column.skip();
    return true;
  };
  if (shape.kind === 'optional') return () => (skipIfAbsent() ? null : next());

  return () => {
    const list: unknown[] = [];
    if (skipIfAbsent()) return list;
    do claimed(list.push(next()), 'the number of items in a list', MAX_VALUES);
    while (first.repetition === shape.repetition);
    return list;
  };
}
