export { couchChanges, type CouchChange } from './changes.js';
export type { CouchJson } from './couch-json.js';
export { couchLookup } from './lookup.js';
export { couchDatabase } from './names.js';
export {
  couchAllDocs,
  couchView,
  type CouchDocument,
  type CouchGroup,
  type CouchRow,
} from './views.js';
