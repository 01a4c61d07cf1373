import { HeadgateError } from '../../../model/errors.js';
import { CATALOG, identifier, literal } from './sql.js';

const LEFT_ALONE = String.raw`'[^']*'|"[^"]*"|--.*|/\*[^]*?\*/|\$\$[^]*?\$\$`;
const TOKEN = new RegExp(`${LEFT_ALONE}|\`([^\`]*)\`|@([a-z_]\\w*)`, 'gi');

function respell(path: string): string {
  const names = path.split('.').slice(-2).map(identifier);
  // Without the catalog, a dataset called `temp` or `memory` would be ambiguous.
  return (names.length === 2 ? [CATALOG, ...names] : names).join('.');
}

/**
 * Respells BigQuery's `` `project.dataset.table` `` and `@param`, so that plain SQL runs on both
 * back ends. A param becomes the variable of that name.
 */
export function toDuckDbSql(sql: string, params: readonly string[]): string {
  return sql.replace(TOKEN, (token, path?: string, param?: string) => {
    if (path !== undefined) return respell(path);
    if (param === undefined) return token;
    const name = params.find((each) => each.toLowerCase() === param.toLowerCase());
    if (name !== undefined) return `getvariable(${literal(name)})`;
    // Left as it is, `id = @id` would run: to DuckDB, `@` means "absolute value".
    throw new HeadgateError(
      'query_failed',
      `the query uses ${token}, which is not among its params.`,
    );
  });
}
