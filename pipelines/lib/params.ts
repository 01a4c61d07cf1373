import { z } from 'headgate';

export const encodingParam = z
  .string()
  .min(1)
  .max(40)
  .optional()
  .describe(
    'The encoding of files that are not UTF-8 and have no byte-order mark: windows-1252, say.',
  );
