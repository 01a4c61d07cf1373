import { HeadgateError } from '../../../model/errors.js';
import type { Block } from '../../../engine/host.js';
import type { Node } from '../job/nodes.js';
import { amountOf, NOTHING, plus, type Amount, type Receipt } from '../job/receipt.js';

export function unaccounted(problem: string): HeadgateError {
  const message = `The engine called the job done, but ${problem}. Nothing was committed.`;
  return new HeadgateError('incomplete_job', message, { retryable: true });
}

/** Throws unless every part, and every block that was sent, was taken in exactly once. */
export function audit(
  nodes: readonly Node[],
  parts: ReadonlyMap<string, readonly Block[]>,
  receipts: readonly Receipt[],
): void {
  const sent = new Map([...parts].map(([node, blocks]) => [node, amountOf(blocks)]));
  for (const receipt of receipts) {
    for (const [node, amount] of receipt.sent) sent.set(node, plus(sent.get(node), amount));
  }

  for (const node of nodes) {
    if (!('step' in node)) continue;
    const unit = parts.has(node.id) ? 'parts' : 'blocks';
    const check = (got: Amount) => {
      const due = sent.get(node.id) ?? NOTHING;
      if (got.blocks !== due.blocks)
        throw unaccounted(`"${node.step}" got ${got.blocks} of its ${due.blocks} ${unit}`);
      if (got.checksum !== due.checksum)
        throw unaccounted(`"${node.step}" got other ${unit} than it was sent`);
    };

    const own = receipts.filter((receipt) => receipt.node === node.id);
    check(own.reduce((sum, { received }) => plus(sum, received), NOTHING));
    const keys = own.flatMap((receipt) => receipt.keys);
    if (new Set(keys).size < keys.length)
      throw unaccounted(`"${node.step}" got a partition in several pieces`);
    for (const { views } of receipts) {
      const read = views?.get(node.id);
      if (read) check(read);
    }
  }
}
