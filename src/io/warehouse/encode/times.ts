// Each function gives the one spelling of its value, so that equal values are equal text.

import { expected } from './misfit.js';

const DAY = String.raw`(\d{4})-(\d\d)-(\d\d)`;
const CLOCK = String.raw`([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})0{0,6})?)?`;
const ZONE = String.raw`(?:Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)`;
const DATE = new RegExp(`^${DAY}$`);
const TIME = new RegExp(`^${CLOCK}$`);
const DATETIME = new RegExp(`^${DAY}(?:[T ]${CLOCK})?$`, 'i');
const TIMESTAMP = new RegExp(`^${DAY}(?:[T ]${CLOCK} ?${ZONE}?)?$`, 'i');
const INTERVAL = /^-?\d{1,4}-(?:\d|1[01]) -?\d{1,6} -?\d{1,7}:[0-5]?\d:[0-5]?\d(?:\.\d{1,6})?$/;

const FIRST_INSTANT = Date.parse('0001-01-01T00:00:00Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function isCalendarDay(year: number, month: number, day: number): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 && leap ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
  return year >= 1 && day >= 1 && day <= length;
}

/** Matches a pattern that starts with a day, if the calendar has that day. */
function matchDay(pattern: RegExp, value: unknown): RegExpExecArray | null {
  const match = typeof value === 'string' ? pattern.exec(value) : null;
  const real = match && isCalendarDay(Number(match[1]), Number(match[2]), Number(match[3]));
  return real ? match : null;
}

function clock(match: RegExpExecArray, at: number): string {
  const micros = (match[at + 3] ?? '').padEnd(6, '0');
  return `${match[at] ?? '00'}:${match[at + 1] ?? '00'}:${match[at + 2] ?? '00'}.${micros}`;
}

export function dateText(value: unknown): string {
  const match = matchDay(DATE, value);
  if (!match) throw expected('a DATE such as "2024-02-29"', value);
  return match[0];
}

export function timeText(value: unknown): string {
  const match = typeof value === 'string' ? TIME.exec(value) : null;
  if (!match) throw expected('a TIME such as "13:45:00.123456"', value);
  return clock(match, 1);
}

export function dateTimeText(value: unknown): string {
  const match = matchDay(DATETIME, value);
  if (!match)
    throw expected('a DATETIME with no zone, such as "2024-02-29T13:45:00.123456"', value);
  return `${match[0].slice(0, 10)}T${clock(match, 4)}`;
}

/** In UTC, which is also what text with no zone is taken to be. */
export function timestampText(value: unknown): string {
  let millis = value instanceof Date ? value.getTime() : NaN;
  let micros = '000';
  const match = matchDay(TIMESTAMP, value);
  if (match) {
    const time = clock(match, 4);
    const offset = (Number(match[9] ?? 0) * 60 + Number(match[10] ?? 0)) * 60_000;
    millis = Date.parse(`${match[0].slice(0, 10)}T${time.slice(0, 12)}Z`);
    millis += match[8] === '-' ? offset : -offset;
    micros = time.slice(12);
  }
  if (!(millis >= FIRST_INSTANT && millis <= LAST_INSTANT)) {
    const form = 'a Date, or text such as "2024-02-29T13:45:00.123456Z"';
    throw expected(`a TIMESTAMP in the years 1 to 9999 (${form})`, value);
  }
  return `${new Date(millis).toISOString().slice(0, -1)}${micros}Z`;
}

export function intervalText(value: unknown): string {
  if (typeof value === 'string' && INTERVAL.test(value)) return value;
  throw expected('an INTERVAL as "Y-M D H:M:S", such as "0-1 15 12:30:0"', value);
}
