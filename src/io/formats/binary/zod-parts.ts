import type { z } from 'zod';

export type Schema = z.core.$ZodType;

export function definitionOf(schema: Schema) {
  return (schema as z.core.$ZodTypes)._zod.def;
}

/** Such as `int32` or `datetime`. */
export function formatOf(schema: Schema): unknown {
  return 'format' in schema ? schema.format : undefined;
}
