import { z } from 'zod';
import type { Environment } from '../../model/context.js';
import { HeadgateError } from '../../model/errors.js';

export const warehouseSettings = z.object({
  HEADGATE_WAREHOUSE: z.enum(['duckdb', 'bigquery']).default('duckdb'),
  /** An emulator. No credentials are sent to it. */
  HEADGATE_BIGQUERY_ENDPOINT: z.url({ protocol: /^https?$/ }).optional(),
  /** Where a dataset is put when Headgate has to create it. */
  HEADGATE_BIGQUERY_LOCATION: z.string().optional(),
});

type Settings = z.output<typeof warehouseSettings>;
export type WarehouseKind = Settings['HEADGATE_WAREHOUSE'];

/** An empty variable counts as unset. */
export function readSettings(env: Environment): Settings {
  const given = Object.keys(warehouseSettings.shape).map((name) => [name, env[name] || undefined]);
  const { data, error } = warehouseSettings.safeParse(Object.fromEntries(given));
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  throw new HeadgateError('invalid_config', `the warehouse is misconfigured. ${faults.join('; ')}`);
}
