import { expect, test, vi } from 'vitest';
import { readableLine } from '../../cli/logger.js';
import { progressOn } from '../../cli/progress.js';
import { table } from '../../cli/terminal.js';
import type { Run } from '../../src/runs/schemas.js';

const runAt = (out: number) =>
  ({
    id: 'r1',
    pipeline: 'p',
    state: 'running',
    attempt: 1,
    remote: null,
    steps: [{ name: 'Read a great many lines', in: 0, out, rejected: 0 }],
  }) as Run;

test('a terminal gets a table that is redrawn in place and never wraps', ({ onTestFinished }) => {
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => void vi.unstubAllEnvs());
  const writes: string[] = [];
  const progress = progressOn({
    isTTY: true,
    columns: 30,
    rows: 24,
    write: (text) => writes.push(text),
  });

  progress.update(runAt(1));
  progress.note('a warning');
  progress.end(runAt(1_234_567));

  const erase = '\x1b[3F\x1b[J';
  expect(writes[0]?.split('\n').map((line) => line.length < 30)).toEqual([true, true, true, true]);
  expect(writes[1]?.startsWith(`${erase}a warning\nRun r1`)).toBe(true);
  expect(writes[2]?.startsWith(`${erase}STEP`)).toBe(true);
  expect(writes[2]).toContain('1,234,567');
});

test('a table aligns numbers on the right, and keeps each row on its line', () => {
  expect(
    table(
      ['WORD', 'N'],
      [
        ['a\nb\x1b', '1'],
        ['c', '1,000'],
      ],
    ),
  ).toEqual(['WORD          N', 'a\\nb\\x1b      1', 'c         1,000']);
});

test('a log entry reads as one line on a terminal', () => {
  const entry = {
    severity: 'WARNING',
    time: '2024-05-01T03:00:07Z',
    message: 'Slow.',
    runId: 'r1',
  };
  expect(readableLine(JSON.stringify(entry), false)).toMatch(/^\d\d:\d\d:07 WARNING Slow\. r1\n$/);
});
