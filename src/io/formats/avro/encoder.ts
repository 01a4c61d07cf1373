import type { FieldType } from '../binary/field-type.js';
import type { Fields } from '../binary/plain-data.js';
import type { StoredChoice, StoredEntry } from '../binary/stored-form.js';
import type { Output } from './output.js';

type Encode = (output: Output, stored: unknown) => void;

/** Writes values in their stored form, in the layout that `avroSchemaOf` declares. */
export function encoderFor(type: FieldType): Encode {
  switch (type.kind) {
    case 'boolean':
      return (output, stored) => output.byte(stored ? 1 : 0);
    case 'int':
    case 'date':
      return (output, stored) => output.number(stored as number);
    case 'long':
    case 'timestamp':
      return (output, stored) => output.long(stored as bigint);
    case 'double':
      return (output, stored) => output.double(stored as number);
    case 'string':
      return (output, stored) => output.text(stored as string);
    case 'bytes':
      return (output, stored) => output.bytes(stored as Uint8Array);
    case 'decimal':
      return (output, stored) => output.bytes(twosComplement(stored as bigint));
    case 'union':
      return choiceOf(type, 0);
    case 'nullable': {
      const encode = choiceOf(type.of, 1);
      return (output, stored) => (stored === null ? output.number(0) : encode(output, stored));
    }
    case 'list':
      return runOf(encoderFor(type.of));
    case 'map': {
      const encode = encoderFor(type.of);
      return runOf((output, stored) => {
        const { key, value } = stored as StoredEntry;
        output.text(key as string);
        encode(output, value);
      });
    }
    case 'record': {
      const fields = type.fields.map((field) => [field.name, encoderFor(field.type)] as const);
      return (output, stored) => {
        for (const [name, encode] of fields) encode(output, (stored as Fields)[name]);
      };
    }
  }
}

/** The branches of a union from index `first` on. Null, where it is allowed, comes before them. */
function choiceOf(type: FieldType, first: number): Encode {
  if (type.kind !== 'union') {
    const encode = encoderFor(type);
    return (output, stored) => {
      output.number(first);
      encode(output, stored);
    };
  }
  const branches = type.options.map((option, index) => choiceOf(option.type, first + index));
  return (output, stored) => {
    const { option, value } = stored as StoredChoice;
    (branches[option] as Encode)(output, value);
  };
}

function runOf(encode: Encode): Encode {
  return (output, stored) => {
    const items = stored as readonly unknown[];
    if (items.length > 0) output.number(items.length);
    for (const item of items) encode(output, item);
    output.number(0);
  };
}

function twosComplement(value: bigint): Buffer {
  const bits = (value < 0n ? ~value : value).toString(2).length + 1;
  const length = Math.ceil(bits / 8);
  const hex = BigInt.asUintN(length * 8, value).toString(16);
  return Buffer.from(hex.padStart(length * 2, '0'), 'hex');
}
