import { bigQuery, couchChanges, couchDatabase, definePipeline, tableSpec, z } from 'headgate';

export default definePipeline({
  name: 'couch-sync',
  description: 'Mirrors a CouchDB database into a table, moving only what changed.',
  params: z.object({
    database: couchDatabase().default('careers').describe('The CouchDB database.'),
    table: tableSpec().default('Dataset.CouchMirror').describe('The table to keep equal to it.'),
  }),
  // The cursor would move past a rejected change, and leave its row stale.
  options: { maxRejected: 0 },
  build: (root, { database, table }) =>
    root
      .read('Read changes', couchChanges({ database, cursor: `couch-sync:${database}:${table}` }))
      .map('To rows', ({ id, rev, doc, position }) => ({
        id,
        rev,
        doc,
        $delete: doc === null,
        $sequence: position,
      }))
      .write(
        'Merge',
        bigQuery(table, {
          schema: 'id:STRING:REQUIRED, rev:STRING, doc:JSON',
          write: 'merge',
          key: ['id'],
        }),
      ),
});
