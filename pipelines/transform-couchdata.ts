import { bigQuery, definePipeline, tableSpec } from 'headgate';
import { careersParams, careersView, toCareer } from './lib/careers.js';

export default definePipeline({
  name: 'transform-couchdata',
  description: 'Replaces a table with the rows of the CouchDB careers view, by user and client.',
  params: careersParams.extend({
    table: tableSpec().default('Dataset.UserCareer').describe('The table to replace.'),
  }),
  build: (root, { table, ...view }) =>
    root
      .read('Read view', careersView(view))
      .map('To rows', toCareer)
      .write(
        'Load',
        bigQuery(table, {
          schema: 'user_id:STRING, client:STRING, value:STRING',
          write: 'truncate',
        }),
      ),
});
