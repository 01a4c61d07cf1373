import type { Json } from '../../../model/json.js';
import { cannotStore, type FieldType } from '../binary/field-type.js';

const UNITS = { 3: 'millis', 6: 'micros', 9: 'nanos' };

/** Avro tells the branches of a union apart by these, and records by their names. */
const UNDERLYING: Partial<Record<FieldType['kind'], string>> = {
  date: 'int',
  timestamp: 'long',
  decimal: 'bytes',
};

/** The Avro schema for a file's header. Refuses what Avro cannot express. */
export function avroSchemaOf(root: FieldType): Json {
  let records = 0;

  function describe(type: FieldType, path: readonly string[]): Json {
    switch (type.kind) {
      case 'date':
        return { type: 'int', logicalType: 'date' };
      case 'timestamp':
        return { type: 'long', logicalType: `timestamp-${UNITS[type.digits]}` };
      case 'decimal':
        return {
          type: 'bytes',
          logicalType: 'decimal',
          precision: type.precision,
          scale: type.scale,
        };
      case 'nullable':
        return ['null', describe(type.of, path)].flat();
      case 'union': {
        const options = type.options.map((option) => option.type);
        checkBranches(options, path);
        return options.map((option) => describe(option, path));
      }
      case 'list':
        return { type: 'array', items: describe(type.of, path) };
      case 'map':
        if (type.key.kind !== 'string') throw cannotStore(path, "an Avro map's keys are text");
        return { type: 'map', values: describe(type.of, path) };
      case 'record':
        return {
          type: 'record',
          name: ++records === 1 ? 'Row' : `Row${records}`,
          fields: type.fields.map((field) => describeField(field.name, field.type, path)),
        };
      default:
        return type.kind;
    }
  }

  function describeField(name: string, type: FieldType, parent: readonly string[]): Json {
    const path = [...parent, name];
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw cannotStore(path, 'an Avro name has only A to Z, digits and "_", and no digit first');
    }
    return {
      name,
      type: describe(type, path),
      default: type.kind === 'nullable' ? null : undefined,
    };
  }

  return describe(root, []);
}

function checkBranches(options: readonly FieldType[], path: readonly string[]): void {
  const kinds = options
    .filter(({ kind }) => kind !== 'record')
    .map(({ kind }) => UNDERLYING[kind] ?? kind);
  if (kinds.includes('union') || kinds.includes('nullable')) {
    throw cannotStore(path, 'Avro has no union within a union; list all the choices in one');
  }
  const twice = kinds.find((kind, index) => kinds.indexOf(kind) !== index);
  if (twice) throw cannotStore(path, `Avro would store two of the union's choices as "${twice}"`);
}
