// Values in the form that BigQuery loads from newline-delimited JSON. DuckDB reads the same files.

import type { ScalarType } from '../schema.js';
import { decimalText } from './decimals.js';
import { expected, isRecord, Misfit, type Encoder } from './misfit.js';
import { dateText, dateTimeText, intervalText, timestampText, timeText } from './times.js';

const NEEDS_CARE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;
const LONE_SURROGATE = /\p{Surrogate}/u;
const GEOGRAPHY = /^\s*(\{|((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(\(|EMPTY))/i;
/** BigQuery's limit. It also ends the walk through a value that contains itself. */
const MAX_JSON_DEPTH = 500;

function string(value: unknown): string {
  if (typeof value !== 'string') throw expected('a STRING', value);
  if (!NEEDS_CARE.test(value)) return `"${value}"`;
  if (LONE_SURROGATE.test(value)) {
    throw new Misfit('holds half of a UTF-16 surrogate pair, which UTF-8 cannot store');
  }
  return JSON.stringify(value);
}

function integer(value: unknown): string {
  if (Number.isSafeInteger(value)) return String(value);
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) {
    return Number.isSafeInteger(Number(value)) ? String(value) : `"${String(value)}"`;
  }
  throw expected('an INTEGER (a whole number below 2^53, or a bigint of 64 bits)', value);
}

function float(value: unknown): string {
  if (typeof value !== 'number') throw expected('a FLOAT', value);
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? '-0.0' : String(value);
}

function boolean(value: unknown): string {
  if (typeof value !== 'boolean') throw expected('a BOOLEAN', value);
  return value ? 'true' : 'false';
}

function bytes(value: unknown): string {
  if (!(value instanceof Uint8Array)) throw expected('BYTES (a Uint8Array)', value);
  return `"${Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64')}"`;
}

function geography(value: unknown): string {
  if (typeof value === 'string' && GEOGRAPHY.test(value)) return string(value);
  throw expected('a GEOGRAPHY as WKT or GeoJSON text', value);
}

/** Unlike `JSON.stringify`, it keeps a bigint's digits and refuses what it would have to drop. */
function json(value: unknown, depth = 0): string {
  if (typeof value === 'string') return string(value);
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (value === null || Number.isFinite(value)) return JSON.stringify(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return JSON.stringify(value);
  if (depth >= MAX_JSON_DEPTH) throw new Misfit(`is JSON nested over ${MAX_JSON_DEPTH} deep`);
  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += `,${json(item, depth + 1)}`;
    return `[${text.slice(1)}]`;
  }
  if (!isRecord(value)) throw expected('made of JSON values', value);
  for (const key of Object.keys(value)) {
    if (value[key] !== undefined) text += `,${string(key)}:${json(value[key], depth + 1)}`;
  }
  return `{${text.slice(1)}}`;
}

function quoted(text: (value: unknown) => string): Encoder {
  return (value) => `"${text(value)}"`;
}

export const scalarEncoders: Readonly<Record<ScalarType, Encoder>> = {
  STRING: string,
  BYTES: bytes,
  INTEGER: integer,
  FLOAT: float,
  NUMERIC: quoted(decimalText('NUMERIC', 29, 9)),
  BIGNUMERIC: quoted(decimalText('BIGNUMERIC', 38, 38)),
  BOOLEAN: boolean,
  TIMESTAMP: quoted(timestampText),
  DATE: quoted(dateText),
  TIME: quoted(timeText),
  DATETIME: quoted(dateTimeText),
  INTERVAL: quoted(intervalText),
  GEOGRAPHY: geography,
  JSON: json,
};
