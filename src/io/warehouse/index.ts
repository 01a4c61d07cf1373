export type { RowOf } from './row-type.js';
export { bigQuery } from './sink.js';
export { bigQueryQuery, bigQueryTable } from './source.js';
export { tableSpec } from './table-name.js';
