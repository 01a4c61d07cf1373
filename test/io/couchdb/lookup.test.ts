import { expect, test } from 'vitest';
import { couchLookup, definePipeline, z, type Sink } from '../../../src/index.js';
import { runPipeline } from '../../../src/testing/index.js';
import { useCouchDb } from '../../support/emulators/couchdb.js';
import { couchDouble } from '../../support/couch-double/index.js';
import { call } from './pouch.js';

const pouch = useCouchDb();

async function lookUp(ids: string[], { env }: { env: Record<string, string> }) {
  const pipeline = definePipeline({
    name: 'lookup',
    description: 'Fetches a document for each order.',
    params: z.object({}),
    build: (root) =>
      root
        .create(
          'Orders',
          ids.map((by) => ({ by })),
        )
        .apply('Customers', couchLookup({ database: 'people', id: ({ by }) => by, pageSize: 3 }))
        .map('Cities', ([{ by }, doc]) => [by, doc && doc.city])
        .write('Out', { description: 'replaced by the test' } as Sink<unknown>),
  });
  return (await runPipeline(pipeline, { env })).outputs.Out;
}

test('pairs each element with its document, or null if that is missing or deleted', async () => {
  const people = `${pouch.url}/people`;
  await call(people, 'PUT');
  const docs = [
    { _id: 'a/é', city: 'Oslo' },
    { _id: 'gone', _deleted: true },
  ];
  await call(`${people}/_bulk_docs`, 'POST', { docs });
  expect(await lookUp(['a/é', 'never', 'a/é', 'gone'], pouch)).toEqual([
    ['a/é', 'Oslo'],
    ['never', null],
    ['a/é', 'Oslo'],
    ['gone', null],
  ]);
});

test('asks again if a reply lacks rows, rather than pairing them wrongly', async () => {
  const couch = await couchDouble();
  couch.create('people').put([{ _id: 'a', city: 'Oslo' }]);
  couch.before = () =>
    couch.requests.length === 1 ? { status: 200, body: '{"rows":[]}' } : undefined;
  expect(await lookUp(['a'], couch)).toEqual([['a', 'Oslo']]);
});
