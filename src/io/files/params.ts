import { z } from 'zod';
import { MAX_LOCATION_LENGTH, problemWith } from './locations.js';

function location(format: string, problemOf: (text: string) => string | undefined): z.ZodString {
  return z
    .string()
    .min(1, { abort: true })
    .max(MAX_LOCATION_LENGTH, { abort: true })
    .superRefine((text, context) => {
      const problem = problemOf(text);
      if (problem !== undefined) context.addIssue(`not a usable location: ${problem}`);
    })
    .meta({ format });
}

/** What is wrong with the start of a sink's file names, if anything. */
export function problemWithPrefix(prefix: string): string | undefined {
  const namesFolder = /(^|\/)\.{0,2}$|^gs:\/\/[^/]*$/.test(prefix);
  return (
    problemWith(prefix) ??
    (namesFolder ? 'it names a folder; add the start of a file name, as in out/counts' : undefined)
  );
}

/** A param that names input files: a path or `gs://` URL, with `*`, `**`, `?` and `[…]`. */
export function filePattern(): z.ZodString {
  return location('file-pattern', problemWith);
}

/** A param that names output files by how their names start. */
export function filePrefix(): z.ZodString {
  return location('file-prefix', problemWithPrefix);
}
