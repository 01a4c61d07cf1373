import { z } from 'zod';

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
