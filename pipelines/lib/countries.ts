import { reject } from 'headgate';

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** There are few countries and many visits, so each spelling is tidied once. */
const tidied = new Map<string, string>();
const MAX_TIDIED = 500;

/** One spelling for a country's name, however an editor has treated its accents and punctuation. */
export function countryOf(text: string): string {
  const known = tidied.get(text);
  if (known !== undefined) return known;

  const name = text
    .normalize()
    .trim()
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(/[‘’]/g, "'")
    .replace(/[‐‑–—]/g, '-');
  if (name === '') reject('country: it is empty');
  if (TOTAL.test(name)) reject('it is a row of totals, not a visit');
  if (tidied.size === MAX_TIDIED) tidied.clear();
  tidied.set(text, name);
  return name;
}
