import { invalidPipeline } from '../../../model/errors.js';

/** A codec often comes from a param, where the compiler cannot vouch for it. */
export function requireCodec(codec: string, known: readonly string[]): void {
  if (known.includes(codec)) return;
  throw invalidPipeline(`codec must be one of ${known.join(', ')}, not "${codec}".`);
}
