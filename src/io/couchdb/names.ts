import { z } from 'zod';
import { invalidPipeline } from '../../model/errors.js';

/** A param that names a CouchDB database. System databases, such as `_users`, do not pass. */
export function couchDatabase() {
  return z
    .string()
    .max(238)
    .regex(
      /^[a-z][a-z0-9_$()+/-]*$/,
      'must start with a lower-case letter, and go on with those, digits or any of _$()+-/',
    );
}

/** Throws unless the option fits. Options are checked while the graph is built. */
export function checked<T>(option: string, schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const fault = result.error.issues[0]?.message ?? 'is not valid';
  throw invalidPipeline(`CouchDB option \`${option}\` cannot be "${String(value)}": ${fault}.`);
}

export function databasePath(database: string): string {
  return `/${encodeURIComponent(checked('database', couchDatabase(), database))}`;
}

export function viewPath(database: string, design: string, view: string): string {
  // In a URL, "." and ".." would lead out of the database.
  const name = z.string().refine((text) => !/^\.{0,2}$/.test(text), 'must be a name');
  const designName = encodeURIComponent(checked('design', name, design.replace(/^_design\//, '')));
  const viewName = encodeURIComponent(checked('view', name, view));
  return `${databasePath(database)}/_design/${designName}/_view/${viewName}`;
}

export function checkedPageSize(pageSize = 1000): number {
  return checked('pageSize', z.int().min(1).max(100_000), pageSize);
}

export function isData({ id }: { id: string }): boolean {
  return !id.startsWith('_design/');
}
