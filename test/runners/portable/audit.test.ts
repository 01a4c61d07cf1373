import { expect, test } from 'vitest';
import type { Node } from '../../../src/runners/portable/job/nodes.js';
import { amountOf, type Receipt } from '../../../src/runners/portable/job/receipt.js';
import { audit } from '../../../src/runners/portable/submit/audit.js';

const amount = (letters: string) =>
  amountOf(letters.split('').map((letter) => Buffer.from(letter)));
const amounts = (byNode: Record<string, string>) =>
  new Map(Object.entries(byNode).map(([node, letters]) => [node, amount(letters)]));
const receipt = (node: string, key: number, received: string, sent = {}, views = {}): Receipt => ({
  node,
  keys: [key],
  received: amount(received),
  sent: amounts(sent),
  views: amounts(views),
});

const nodes = ['Read', 'Side', 'Group'].map((id) => ({ id, step: id }) as Node);
const parts = new Map([['Read', [Buffer.from('p'), Buffer.from('q')]]]);
const first = receipt('Read', 0, 'p', { Group: 'a', Side: 's' });
const second = receipt('Read', 1, 'q', { Group: 'b' });
const side = receipt('Side', 0, 's');
const group = receipt('Group', 0, 'ba', {}, { Side: 's' });

test('a complete job passes', () => {
  expect(() => audit(nodes, parts, [group, side, second, first])).not.toThrow();
});

test.each([
  ['"Read" got 1 of its 2 parts', [first, side, group]],
  ['"Read" got 3 of its 2 parts', [first, second, second, side, group]],
  ['"Read" got other parts', [first, first, side, group]],
  ['"Group" got 0 of its 2 blocks', [first, second, side]],
  ['"Group" got other blocks', [first, second, side, receipt('Group', 0, 'ac')]],
  ['in several pieces', [first, second, side, receipt('Group', 0, 'a'), receipt('Group', 0, 'b')]],
  [
    '"Side" got 0 of its 1 blocks',
    [first, second, side, receipt('Group', 0, 'ab', {}, { Side: '' })],
  ],
])('a job fails where %s', (problem, receipts) => {
  expect(() => audit(nodes, parts, receipts)).toThrow(problem);
});
