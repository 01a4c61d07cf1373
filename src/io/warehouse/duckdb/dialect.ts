import { identifier } from './sql.js';

const LEFT_ALONE = String.raw`'[^']*'|"[^"]*"|--.*|/\*[^]*?\*/`;
const TOKEN = new RegExp(`${LEFT_ALONE}|\`([^\`]*)\``, 'g');

/** Respells BigQuery's `` `project.dataset.table` ``, so that plain SQL runs on both back ends. */
export function toDuckDbSql(sql: string): string {
  return sql.replace(TOKEN, (token, path?: string) =>
    path === undefined ? token : path.split('.').slice(-2).map(identifier).join('.'),
  );
}
