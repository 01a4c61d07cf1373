import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curlCommand } from '../../web/pipeline/curl.js';

/** The arguments that a real shell would hand to curl. */
function argumentsOf(command: string) {
  const script = `curl() { printf '%s\\0' "$@"; }\n${command}`;
  const env = { HEADGATE_TOKEN: 'from-the-shell' };
  return execFileSync('/bin/sh', ['-c', script], { env, encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);
}

test('the shell passes any text on unchanged', () => {
  const special = fc.constantFrom(...'\' " ` $HOME $(echo) \\ \n ! ; * \0 \u202e'.split(' '));
  const text = fc.string({ unit: fc.oneof(special, fc.string({ unit: 'binary', maxLength: 1 })) });
  fc.assert(
    fc.property(text, (value) => {
      const body = { params: { [value]: value } };
      const words = argumentsOf(curlCommand("http://host/it's", body, false));
      expect(words.slice(0, -1)).toEqual([
        "http://host/it's",
        '-H',
        'Content-Type: application/json',
        '-d',
      ]);
      expect(words.slice(-1).map((json) => JSON.parse(json))).toEqual([body]);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('shows no character that a terminal would act on or hide', () => {
  const command = curlCommand('http://host', { text: '\u001b\u007f\u009b\u202eé' }, false);
  expect(command).toContain(String.raw`\u001b\u007f\u009b\u202eé`);
});

test('takes the token from the shell', () => {
  expect(argumentsOf(curlCommand('http://host', {}, true))).toContain(
    'Authorization: Bearer from-the-shell',
  );
});
