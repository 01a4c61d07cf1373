import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../../src/io/couchdb/couch-json.js';
import { parsePage } from '../../../src/io/couchdb/page.js';

test('cuts out any value as it is written, however the reply is laid out', () => {
  const id = fc.string({ unit: 'binary' });
  const property = fc.property(id, fc.jsonValue(), fc.nat(2), (id, value, indent) => {
    const text = JSON.stringify(value, null, indent);
    const body = `{ "rows" : [ {"value": ${text} ,"more":${text},"id":${JSON.stringify(id)}} ] }\n`;
    expect(parsePage(body).rows).toEqual([{ id, key: 'null', value: text, doc: null }]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('takes no part of a reply for the whole', () => {
  const body =
    '{"total_rows":2,"rows":[\r\n{"id":"a","key":["]}"],"value":12},\r\n{"key":{}}\r\n]}';
  expect(parsePage(body).rows).toHaveLength(2);
  for (let length = 0; length < body.length; length++) {
    expect(() => parsePage(body.slice(0, length))).toThrow(SyntaxError);
  }
});

test.each([
  ['9007199254740991', 9007199254740991],
  ['9007199254740992', 9007199254740992n],
  [
    '[-12345678901234567890,"12345678901234567890"]',
    [-12345678901234567890n, '12345678901234567890'],
  ],
  ['{"a":{"b":18446744073709551615},"c":0.5}', { a: { b: 18446744073709551615n }, c: 0.5 }],
  ['{"__proto__":10000000000000001}', { ['__proto__']: 10000000000000001n }],
])('keeps every digit of %s', (text, value) => {
  expect(parseJson(text)).toEqual(value);
  expect(stringifyJson(value)).toBe(text);
});
