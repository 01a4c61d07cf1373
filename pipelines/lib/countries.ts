import { reject } from 'headgate';

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal):?$/i;
/** Only a name with one of these can be spelled in more than one way. */
const UNUSUAL = /[^ -~]|^ | $/;

/** One spelling for a country's name, however an editor has treated its accents and punctuation. */
export function countryOf(text: string): string {
  const name = UNUSUAL.test(text)
    ? text
        .normalize()
        .trim()
        .replace(/[\u00a0\u202f]/g, ' ')
        .replace(/[‘’]/g, "'")
        .replace(/[‐‑–—]/g, '-')
    : text;
  if (name === '') reject('country: it is empty');
  if (TOTAL.test(name)) reject('it is a row of totals, not a visit');
  return name;
}
