import { HeadgateError } from '../../model/errors.js';
import { Misfit } from './encode/misfit.js';
import { scalarEncoders } from './encode/scalars.js';

type Scalar = string | number | bigint | boolean | Date;
export type QueryParams = Readonly<Record<string, Scalar | null | readonly Scalar[]>>;

/** A param as plain JSON: its values are text, which either back end casts to the type. */
export interface BoundParam {
  readonly name: string;
  readonly type: 'STRING' | 'INTEGER' | 'FLOAT' | 'BOOLEAN' | 'TIMESTAMP';
  readonly value: string | null | string[];
}

/** The first item sets the type of a list, except that one fraction makes all numbers floats. */
function typeOf(values: readonly unknown[]): BoundParam['type'] {
  const [first] = values;
  if (values.some((each) => typeof each === 'number' && !Number.isSafeInteger(each)))
    return 'FLOAT';
  if (typeof first === 'number' || typeof first === 'bigint') return 'INTEGER';
  if (typeof first === 'boolean') return 'BOOLEAN';
  return first instanceof Date ? 'TIMESTAMP' : 'STRING';
}

function bind(name: string, given: unknown): BoundParam {
  const type = typeOf([given].flat());
  const text = (value: unknown) => String(JSON.parse(scalarEncoders[type](value)));
  if (Array.isArray(given)) return { name, type, value: given.map(text) };
  return { name, type, value: given === null ? null : text(given) };
}

export function bindParams(params: QueryParams): BoundParam[] {
  return Object.entries(params).map(([name, value]) => {
    try {
      if (!/^[a-z_]\w*$/i.test(name)) throw new Misfit('needs a name of letters, digits and "_"');
      return bind(name, value);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      throw new HeadgateError('invalid_pipeline', `the query's param "${name}" ${error.message}.`);
    }
  });
}
