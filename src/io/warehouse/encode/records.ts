import type { Column } from '../schema.js';
import { expected, isRecord, Misfit, type Encoder } from './misfit.js';
import { scalarEncoders } from './scalars.js';

function listEncoder(encodeItem: Encoder): Encoder {
  return (list) => {
    if (!Array.isArray(list)) throw expected('an array, as it is REPEATED', list);
    let text = '[';
    for (let index = 0; index < list.length; index++) {
      const item: unknown = list[index];
      try {
        if (item === null || item === undefined) throw new Misfit('is null, which no item may be');
        text += index === 0 ? encodeItem(item) : `,${encodeItem(item)}`;
      } catch (error) {
        throw Misfit.within(`[${index}]`, error);
      }
    }
    return `${text}]`;
  };
}

function slotFor({ name, type, mode, fields = [] }: Column) {
  const encode = type === 'RECORD' ? recordEncoder(fields) : scalarEncoders[type];
  const label = `${JSON.stringify(name)}:`;
  return {
    name,
    mode,
    firstLabel: `{${label}`,
    laterLabel: `,${label}`,
    encode: mode === 'REPEATED' ? listEncoder(encode) : encode,
    /** Such as `constructor`, which every object seems to have. */
    inherited: name in Object.prototype,
  };
}

/**
 * Checks an object against the columns while it writes it out. Nulls, and the properties
 * named in `ignored`, are left out.
 */
export function recordEncoder(
  columns: readonly Column[],
  ignored: readonly string[] = [],
): Encoder {
  const slots = columns.map(slotFor);
  const known = new Set([...columns.map(({ name }) => name), ...ignored]);
  return (record) => {
    if (!isRecord(record)) throw expected('an object', record);
    for (const name in record) {
      if (!known.has(name) && record[name] !== undefined) {
        throw Misfit.within(`.${name}`, new Misfit('is not in the schema'));
      }
    }
    let text = '';
    for (const slot of slots) {
      let value = slot.inherited && !Object.hasOwn(record, slot.name) ? null : record[slot.name];
      try {
        if (value === null || value === undefined) {
          if (slot.mode === 'NULLABLE') continue;
          if (slot.mode === 'REQUIRED') throw new Misfit('is REQUIRED, but has no value');
          value = [];
        }
        text += (text === '' ? slot.firstLabel : slot.laterLabel) + slot.encode(value);
      } catch (error) {
        throw Misfit.within(`.${slot.name}`, error);
      }
    }
    return text === '' ? '{}' : `${text}}`;
  };
}
