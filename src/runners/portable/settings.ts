import { z } from 'zod';
import type { Environment } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';

const address = z
  .string()
  .regex(/^([\w.-]+|\[[\da-f:]+\]):\d{1,5}$/i, 'must be HOST:PORT, such as localhost:8099');

export const portableSettings = z.object({
  HEADGATE_JOB_ENDPOINT: address
    .optional()
    .describe('The Beam job server of Prism, Flink or Spark.'),
  HEADGATE_WORKER_ENDPOINT: address
    .optional()
    .describe(
      "`headgate worker`, as the engine's executors see it. Unset, the service is the worker.",
    ),
  HEADGATE_SILENCE_SECONDS: z.coerce
    .number()
    .min(10)
    .max(3600)
    .default(60)
    .describe('How long a worker or the job server may be silent before it counts as dead.'),
});

/** A variable that is empty counts as unset. */
export function readSettings<Shape extends z.ZodObject>(shape: Shape, env: Environment) {
  const given = Object.keys(shape.shape).map((name) => [name, env[name] || undefined]);
  const result = shape.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  throw new HeadgateError('invalid_config', `A setting is not valid. ${problems.join('; ')}.`);
}
