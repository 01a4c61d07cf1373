import { z } from 'zod';
import type { Trigger } from '../../src/runs/schemas.js';

/** What a push or an event turns out to be. */
export type Delivery =
  /** Its data is a trigger's body. `read` throws if the data is no JSON. */
  | { readonly type: 'body'; readonly trigger: Trigger; readonly read: () => unknown }
  /** A new object in Cloud Storage. */
  | { readonly type: 'object'; readonly trigger: Trigger; readonly url: string }
  /** News that starts no run, such as that an object was deleted. */
  | { readonly type: 'nothing' };

export const storedObjectSchema = z.object({
  bucket: z.string().min(1),
  name: z.string().min(1),
  generation: z.union([z.string().min(1), z.number()]),
});

/** The key is the generation's, so Pub/Sub and Eventarc make one run of it between them. */
export function newObject(
  { bucket, name, generation }: z.infer<typeof storedObjectSchema>,
  origin: string | null,
): Delivery {
  // The folders of Google's console are empty objects with such names.
  if (name.endsWith('/')) return { type: 'nothing' };
  const url = `gs://${bucket}/${name}`;
  return { type: 'object', url, trigger: { kind: 'storage', origin, key: `${url}#${generation}` } };
}
