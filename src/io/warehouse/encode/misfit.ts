/** Gives the JSON text that stands for a value in a staged row, or throws a `Misfit`. */
export type Encoder = (value: unknown) => string;

/** A value that its column cannot hold. Each record and list that it passes adds to the path. */
export class Misfit extends Error {
  private path = '';

  /** `step` is `.name` or `[index]`. */
  static within(step: string, thrown: unknown): unknown {
    if (thrown instanceof Misfit) thrown.path = step + thrown.path;
    return thrown;
  }

  get reason(): string {
    return `${this.path === '' ? 'the row' : `column "${this.path.slice(1)}"`} ${this.message}`;
  }
}

function show(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string ${JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value)}`;
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'undefined':
      return String(value);
    case 'object':
      if (value === null) return 'null';
      if (value instanceof Date) {
        return Number.isNaN(value.getTime()) ? 'an invalid Date' : `the Date ${value.toJSON()}`;
      }
      return `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
    default:
      return `a ${typeof value}`;
  }
}

export function expected(what: string, value: unknown): Misfit {
  return new Misfit(`must be ${what}, not ${show(value)}`);
}

/** False for arrays, dates, maps and the like, whose content is not in their properties. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return (
    value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
  );
}
