import { z } from 'zod';
import { emulatorHost } from '../datastore/google.js';

export const firebaseSettings = z.object({
  FIREBASE_DATABASE_URL: z
    .url({ protocol: /^https?$/, error: 'must be a URL, such as https://NAME.firebaseio.com' })
    .refine((url) => !/^\w+:\/\/[^/?]*@/.test(url), 'must not hold a user or password')
    .optional(),
  FIRESTORE_EMULATOR_HOST: emulatorHost.optional(),
});
