const WORD = /[\p{L}\p{M}\p{N}_']+/gu;

/** A word is a run of Unicode letters, marks, digits, `_` or `'`. */
export function wordsOf(text: string): string[] {
  return text.match(WORD) ?? [];
}
