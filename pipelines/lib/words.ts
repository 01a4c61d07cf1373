const WORD = /[\p{L}\p{M}\p{N}_']+/gu;
const ASCII_WORD = /[\w']+/g;
const NOT_ASCII = /[\x80-\uffff]/;

/**
 * A word is a run of Unicode letters, marks, digits, `_` or `'`. An accent counts the same whether
 * it is stored with its letter or apart from it.
 */
export function wordsOf(text: string): string[] {
  return (NOT_ASCII.test(text) ? text.normalize().match(WORD) : text.match(ASCII_WORD)) ?? [];
}
