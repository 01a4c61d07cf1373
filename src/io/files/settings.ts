import { z } from 'zod';
import type { Environment } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';

export const fileSettings = z.object({
  HEADGATE_GCS_ENDPOINT: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('A Cloud Storage emulator, such as http://127.0.0.1:4443. It gets no credentials.'),
  HEADGATE_GCS_IDLE_SECONDS: z.coerce
    .number()
    .positive()
    .max(3600)
    .default(30)
    .describe('How long a download may be silent before it is resumed on a new connection.'),
  HEADGATE_SPLIT_BYTES: z.coerce
    .number()
    .int()
    .positive()
    .optional()
    .describe('The size of the parts that input files are read in. By default it fits the input.'),
});

type FileSettings = z.output<typeof fileSettings>;

/** A variable that is empty counts as unset. */
export function readFileSettings(env: Environment): FileSettings {
  const given = Object.keys(fileSettings.shape).filter((name) => env[name]);
  const result = fileSettings.safeParse(Object.fromEntries(given.map((name) => [name, env[name]])));
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  throw new HeadgateError('invalid_config', `a setting is not valid. ${problems.join('; ')}`);
}
