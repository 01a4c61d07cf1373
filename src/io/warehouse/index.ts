export type { RowOf } from './row-type.js';
export { bigQuery } from './sink.js';
export { tableSpec } from './table-name.js';
