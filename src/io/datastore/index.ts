export {
  datastoreJson,
  type Entity as DatastoreEntity,
  type Key as DatastoreKey,
  type Value as DatastoreValue,
} from './entity.js';
export { projectId } from './place.js';
export { datastoreSink } from './sink.js';
export { datastoreEntities } from './source.js';
