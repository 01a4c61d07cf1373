import { CATALOG, identifier } from './sql.js';

const LEFT_ALONE = String.raw`'[^']*'|"[^"]*"|--.*|/\*[^]*?\*/`;
const TOKEN = new RegExp(`${LEFT_ALONE}|\`([^\`]*)\``, 'g');

function respell(path: string): string {
  const names = path.split('.').slice(-2).map(identifier);
  // Without the catalog, a dataset called `temp` or `memory` would be ambiguous.
  return (names.length === 2 ? [CATALOG, ...names] : names).join('.');
}

/** Respells BigQuery's `` `project.dataset.table` ``, so that plain SQL runs on both back ends. */
export function toDuckDbSql(sql: string): string {
  return sql.replace(TOKEN, (token, path?: string) => (path === undefined ? token : respell(path)));
}
