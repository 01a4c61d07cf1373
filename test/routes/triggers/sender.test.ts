import { expect, test } from 'vitest';
import { senderOf } from '../../../routes/triggers/sender.js';

const SLOT = '2024-05-01T03:00:00Z';
const keyAt = (time: string, headers, order = {}) =>
  senderOf(order, { headers, account: undefined, now: Date.parse(time) }).key;
const scheduler = { 'x-cloudscheduler': 'true', 'x-cloudscheduler-jobname': 'nightly' };
const forSlot = { ...scheduler, 'x-cloudscheduler-scheduletime': SLOT };

test('a retry shares the key of its slot', () => {
  expect(keyAt(SLOT, forSlot)).toMatch(/^nightly@2024-05-01T03:00:00/);
  expect(keyAt('2024-05-01T03:20:00Z', forSlot)).toBe(keyAt(SLOT, forSlot));
});

test("a forced run takes no key, whether it comes with the next slot's time or with none", () => {
  expect(keyAt('2024-05-01T02:59:59Z', forSlot)).toBeNull();
  expect(keyAt(SLOT, scheduler)).toBeNull();
});

test('jobs that share a name and a slot but ask for different things stay apart', () => {
  expect(keyAt(SLOT, forSlot, { params: { a: 1 } })).not.toBe(
    keyAt(SLOT, forSlot, { params: { a: 2 } }),
  );
});

test("App Engine cron's slot is the minute in which its request arrives", () => {
  const cron = { 'x-appengine-cron': 'true' };
  expect(keyAt('2024-05-01T03:00:40Z', cron)).toBe(keyAt(SLOT, cron));
  expect(keyAt('2024-05-01T02:59:59Z', cron)).not.toBe(keyAt(SLOT, cron));
});
