import { z } from 'zod';
import { emulatorHost } from './google.js';

export const datastoreSettings = z.object({
  DATASTORE_EMULATOR_HOST: emulatorHost.optional(),
});
