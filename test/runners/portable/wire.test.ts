import { expect, test } from 'vitest';
import { elementOf, readGroups } from '../../../src/runners/portable/worker/wire.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const HEADER = '7fdf3b645a1cac09 00000001 0f';

function read(text: string, isImpulse = false) {
  return [...readGroups(hex(text), isImpulse)].map(({ header, key, blocks }) => ({
    header: Buffer.from(header),
    key,
    blocks: blocks.map(String),
  }));
}

test('it reads the impulse', () => {
  expect(read(`${HEADER} 00`, true)).toEqual([{ header: hex(HEADER), key: 0, blocks: [] }]);
});

test.each([
  ['a count', HEADER, '00000003 0161 0162 0163'],
  ['chunks, as from Spark', HEADER, 'ffffffff 02 0161 0162 01 0163 00'],
  ['a pane that has indexes', '7fdf3b645a1cac09 00000001 2a 8101 02', '00000003 0161 0162 0163'],
])('it reads groups with %s', (_, header, values) => {
  const group = { header: hex(header), key: 12, blocks: ['a', 'b', 'c'] };
  expect(read(`${header} 023132 ${values}`.repeat(2))).toEqual([group, group]);
});

test('a message that is cut anywhere is an error, never a shorter group', () => {
  const whole = hex(`${HEADER} 023132 ffffffff 02 0161 0162 01 0163 00`);
  for (let length = 1; length < whole.length; length++) {
    expect(() => [...readGroups(whole.subarray(0, length), false)], `${length} bytes`).toThrow();
  }
});

test('it writes a key and a block', () => {
  const element = Buffer.concat(elementOf(hex(HEADER), 12, Buffer.alloc(200, 'a')));
  expect(element).toEqual(hex(`${HEADER} 023132 c801 ${'61'.repeat(200)}`));
});
