import type { z } from 'zod';
import type { Environment } from './context.js';
import { HeadgateError } from './errors.js';

/** An empty variable counts as unset. Messages never quote a value, as it may be a secret. */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  env: Environment,
): z.output<Schema> {
  const set = Object.keys(schema.shape).filter((name) => env[name]);
  const { data, error } = schema.safeParse(
    Object.fromEntries(set.map((name) => [name, env[name]])),
  );
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => [...path.slice(0, 1), message].join(': '));
  throw new HeadgateError(
    'invalid_config',
    `The configuration is not valid. ${faults.join('; ')}.`,
  );
}
