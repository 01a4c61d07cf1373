import { reject } from 'headgate';
import { remembered } from './remembered.js';

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** One spelling for a country's name, however an editor has treated its accents and punctuation. */
export const countryOf = remembered((text) => {
  const name = text
    .normalize()
    .trim()
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(/[‘’]/g, "'")
    .replace(/[‐‑–—]/g, '-');
  if (name === '') reject('country: it is empty');
  if (TOTAL.test(name)) reject('it is a row of totals, not a visit');
  return name;
});
