import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { asBuffer } from './byte-stream.js';
import { parseIsoTime, withoutFinalZeros } from './iso-time.js';
import { isFields } from './plain-data.js';
import { definitionOf, type Schema } from './zod-parts.js';

type Adapter = (value: unknown) => unknown;

const unchanged: Adapter = (value) => value;

/**
 * Gives values from a file the type that a schema asks for, wherever that loses nothing: a 64-bit
 * integer becomes a number only if it is safe. Anything else is left for the schema to refuse.
 * The value passed in is never changed, since it is shown if the row is rejected.
 */
export function adapterFor(schema: Schema): Adapter {
  const definition = definitionOf(schema);
  switch (definition.type) {
    case 'number':
      return toNumber;
    case 'bigint':
      return toBigInt;
    case 'string': {
      const digits = schema instanceof z.ZodISODateTime ? schema._zod.def.precision : null;
      return digits === null ? toText : (value) => withDigits(toText(value), digits);
    }
    case 'date':
      return (value) => toDate(value, definition.coerce === true);
    case 'optional':
    case 'default':
    case 'prefault': {
      // Files have one way to say "no value".
      const absent = z.safeParse(schema, null).success ? null : undefined;
      const inner = adapterFor(definition.innerType);
      return (value) => (value === null ? absent : inner(value));
    }
    case 'nullable':
    case 'nonoptional':
    case 'readonly':
    case 'catch':
      return adapterFor(definition.innerType);
    case 'pipe':
      return adapterFor(definition.in);
    case 'lazy':
      return deferred(definition.getter);
    case 'array': {
      const item = adapterFor(definition.element);
      return (value) => (Array.isArray(value) ? value.map(item) : value);
    }
    case 'map':
    case 'record': {
      const [key, item] = [adapterFor(definition.keyType), adapterFor(definition.valueType)];
      return (value): unknown => {
        const entries = isFields(value) ? new Map(Object.entries(value)) : value;
        if (!(entries instanceof Map)) return value;
        const adapted = Array.from(entries, ([k, v]: unknown[]) => [key(k), item(v)] as const);
        if (definition.type === 'map') return new Map(adapted);
        if (adapted.some(([k]) => typeof k === 'object')) return value;
        return Object.fromEntries(adapted.map(([k, v]) => [String(k), v]));
      };
    }
    case 'object': {
      const fields = Object.entries(definition.shape).map(
        ([name, field]) => [name, deferred(() => field)] as const,
      );
      return (value) => {
        if (!isFields(value)) return value;
        const adapted = { ...value };
        for (const [name, adapt] of fields) {
          if (Object.hasOwn(value, name)) adapted[name] = adapt(value[name]);
        }
        return adapted;
      };
    }
    case 'union': {
      const options = definition.options.map((option) => [option, adapterFor(option)] as const);
      return (value) => {
        if (z.safeParse(schema, value).success) return value;
        for (const [option, adapt] of options) {
          const adapted = adapt(value);
          if (z.safeParse(option, adapted).success) return adapted;
        }
        return value;
      };
    }
    case 'literal':
    case 'enum': {
      const allowed = schema._zod.values;
      return (value) =>
        typeof value === 'bigint' && !allowed?.has(value) ? toNumber(value) : value;
    }
    default:
      return unchanged;
  }
}

/** Built on first use, as a schema may contain itself. */
function deferred(schema: () => Schema): Adapter {
  let adapter: Adapter | undefined;
  return (value) => (adapter ??= adapterFor(schema()))(value);
}

function toBigInt(value: unknown): unknown {
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  const [, whole] =
    (typeof value === 'string' && /^(-?(?:0|[1-9]\d*))(?:\.0+)?$/.exec(value)) || [];
  return whole === undefined ? value : BigInt(whole);
}

/** Some writers store text without saying that it is text. */
function toText(value: unknown): unknown {
  if (value instanceof Uint8Array && isUtf8(value)) return asBuffer(value).toString();
  return value instanceof Date ? value.toISOString() : value;
}

/** Adds or removes zeros after the second, for a schema that wants a set number of digits. */
function withDigits(value: unknown, digits: number): unknown {
  if (typeof value !== 'string') return value;
  const refitted = value.replace(/\.(\d+)/, (_, fraction: string) => {
    const kept = withoutFinalZeros(fraction).padEnd(digits, '0');
    return kept && `.${kept}`;
  });
  // zod's precision of -1 is whole minutes.
  return digits < 0 ? refitted.replace(/(T\d\d:\d\d):00(?!\.)/, '$1') : refitted;
}

function toNumber(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== 'string') return value;
  const [, whole, fraction = ''] = /^-?(0|[1-9]\d*)(?:\.(\d+))?$/.exec(value) ?? [];
  if (whole === undefined) return value;
  // A decimal is a number if that number prints with the same digits.
  const number = Number(value);
  const [printed = ''] = Math.abs(number).toExponential().split('e');
  const significant = withoutFinalZeros((whole + fraction).replace(/^0+/, '')) || '0';
  return printed.replace('.', '') === significant ? number : value;
}

/** `z.coerce.date()` is how an author agrees to lose what lies below the millisecond. */
function toDate(value: unknown, mayTruncate: boolean): unknown {
  const time = typeof value === 'string' ? parseIsoTime(value) : undefined;
  if (time === undefined || (time.fraction.length > 3 && !mayTruncate)) return value;
  return new Date(time.seconds * 1000 + Number(time.fraction.slice(0, 3).padEnd(3, '0')));
}
