import { z } from 'zod';

export const warehouseSettings = z.object({
  HEADGATE_WAREHOUSE: z.enum(['duckdb', 'bigquery']).default('duckdb'),
  /** An emulator. No credentials are sent to it. */
  HEADGATE_BIGQUERY_ENDPOINT: z.url({ protocol: /^https?$/ }).optional(),
  /** Where a dataset is put when Headgate has to create it. */
  HEADGATE_BIGQUERY_LOCATION: z.string().optional(),
});

type Settings = z.output<typeof warehouseSettings>;
export type WarehouseKind = Settings['HEADGATE_WAREHOUSE'];
