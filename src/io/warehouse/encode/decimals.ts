import { expected } from './misfit.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d{0,200})(?:\.(\d{0,200}))?(?:e([+-]?\d{1,3}))?$/i;

/** Digits with no exponent and no spare zeros. Undefined for what is no number. */
export function plainDecimal(text: string): string | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, before = '', after = '', exponent = '0'] = match;
  const point = before.length + Number(exponent);
  const digits = '0'.repeat(Math.max(-point, 0)) + (before + after).padEnd(point, '0');
  const whole = digits.slice(0, Math.max(point, 0)).replace(/^0+/, '') || '0';
  const fraction = digits.slice(Math.max(point, 0)).replace(/0+$/, '');
  const size = fraction === '' ? whole : `${whole}.${fraction}`;
  return sign === '-' && size !== '0' ? `-${size}` : size;
}

/** A value with too many digits is refused, since rounding it would change it unseen. */
export function decimalText(type: string, before: number, after: number) {
  const fits = new RegExp(String.raw`^-?\d{1,${before}}(\.\d{1,${after}})?$`);
  const what = `a ${type} with at most ${before} digits before the point and ${after} after`;
  return (value: unknown): string => {
    const numeric =
      typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
    const text = numeric ? plainDecimal(String(value)) : undefined;
    if (text === undefined || !fits.test(text)) throw expected(what, value);
    return text;
  };
}
