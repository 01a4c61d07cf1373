import fc from 'fast-check';
import type { Source } from '../../../src/model/source.js';
import { readSource, runContext } from '../../support/context.js';
import { couchDouble, type Doc, type View } from '../../support/couch-double/index.js';

export const VIEW = { database: 'db', design: 'd', view: 'v' };

/** Emits each of the document's `keys`, with its place in that list as the value. */
export const emitKeys: View = {
  map: (doc, emit) => (doc.keys as unknown[]).forEach((key, at) => emit(key, doc.value ?? at)),
  counts: true,
};

export const padded = (n: number) => String(n).padStart(6, '0');

export function documents(count: number, keyOf: (n: number) => unknown = (n) => n): Doc[] {
  return Array.from({ length: count }, (_, n) => ({ _id: `doc${padded(n)}`, keys: [keyOf(n)] }));
}

export async function serveView(docs: Doc[], options?: { login: string }) {
  const couch = await couchDouble(options);
  const database = couch.create('db', { 'd/v': emitKeys }).put(docs);
  return { couch, database };
}

export async function read<T>(source: Source<T>, { env }: { env: Record<string, string> }) {
  return (await readSource(source, runContext({ env }))).values;
}

export const idsOf = (rows: readonly { id: string }[]) => rows.map(({ id }) => id).sort();

export const sorted = (rows: readonly unknown[]) => rows.map((row) => JSON.stringify(row)).sort();

const scalar = fc.oneof(
  fc.constantFrom(null, false, true, 0, 0.5, -3, ''),
  fc.integer({ min: -5, max: 1000 }),
  fc.string({ unit: fc.constantFrom(...Array.from('aAbBz09 _-+&"\\é日😀')), maxLength: 3 }),
);

/** Documents whose keys are of every type, and often the same. */
export const anyDocuments = fc
  .array(
    fc.oneof(
      scalar,
      fc.array(scalar, { maxLength: 3 }),
      fc.record({ a: scalar }, { noNullPrototype: true }),
    ),
    {
      minLength: 1,
      maxLength: 30,
      size: 'max',
    },
  )
  .chain((keys) =>
    fc.array(fc.array(fc.constantFrom(...keys), { maxLength: 3 }), { maxLength: 40, size: 'max' }),
  )
  .map((lists) => lists.map((keys, n) => ({ _id: `${'aB+é'[n % 4]} ${n}`, keys })));
