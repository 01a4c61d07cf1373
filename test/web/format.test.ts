import { expect, test } from 'vitest';
import { ago, causeOf, duration, shortCount } from '../../web/format.js';

test.each([
  [0, '0 ms'],
  [999.4, '999 ms'],
  [999.6, '1.0 s'],
  [59_949, '59.9 s'],
  [59_960, '1 min 0 s'],
  [3_599_600, '1 h 0 min'],
  [93_780_000, '26 h 3 min'],
])('%d ms reads as %s', (millis, text) => {
  expect(duration(millis)).toBe(text);
});

test.each([
  [-5, 'just now'],
  [59, '59 min ago'],
  [47 * 60, '47 h ago'],
  [48 * 60, '2 days ago'],
])('%d minutes back reads as %s', (minutes, text) => {
  expect(ago('1970-01-01T00:00:00Z', minutes * 60_000)).toBe(text);
});

test('large counts are shortened', () => {
  expect([99_999, 123_456, 2_500_000_000].map(shortCount)).toEqual(['99,999', '123K', '2.5B']);
});

test('a cause drops the name of its own step, and no other', () => {
  const cause = (message: string) => causeOf({ code: 'any', step: 'Load', message });
  expect(cause('Step "Load" failed: no such table')).toBe('no such table');
  expect(cause('Step "Load" rejected 3 of 9 rows')).toBe('rejected 3 of 9 rows');
  expect(cause('Step "Read" failed: gone')).toBe('Step "Read" failed: gone');
});
