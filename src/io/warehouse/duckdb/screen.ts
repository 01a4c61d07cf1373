import type { DuckDBConnection } from '@duckdb/node-api';
import { HeadgateError } from '../../../model/errors.js';
import { notReadOnly } from '../warehouse.js';

/** Others read files or, like `enable_logging`, get round the lock on the engine's settings. */
const HARMLESS =
  /^(unnest|range|generate_series|json_(each|tree)|duckdb_(tables|columns|schemas|views))$/i;

interface Parsed {
  readonly error_type?: string;
  readonly error_message?: string;
  readonly statements?: readonly unknown[];
}

interface SyntaxNode {
  readonly type?: unknown;
  readonly function?: { readonly function_name?: string };
}

function checkNode(_key: string, node: SyntaxNode | null): unknown {
  const name = node?.type === 'TABLE_FUNCTION' ? (node.function?.function_name ?? '') : undefined;
  if (name === undefined || HARMLESS.test(name)) return node;
  const message = `the table function ${name} is disabled: a query reads only the warehouse's tables.`;
  throw new HeadgateError('query_refused', message);
}

/** Lets through one SELECT that calls only harmless table functions, by DuckDB's own parse of it. */
export async function screen(connection: DuckDBConnection, sql: string): Promise<void> {
  const result = await connection.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)', [sql]);
  const parsed = JSON.parse(String(result.getRows()[0]?.[0]), checkNode) as Parsed;
  if (parsed.error_type === 'parser') throw new Error(parsed.error_message);
  if (parsed.statements?.length !== 1) throw notReadOnly();
}
