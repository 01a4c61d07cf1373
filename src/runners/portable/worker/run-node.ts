import type { Block } from '../../../engine/host.js';
import { encode } from '../../../engine/values.js';
import { END, START, type Node } from '../job/nodes.js';
import { amountOf, NOTHING, type Receipt } from '../job/receipt.js';
import type { Assignment } from './assignment.js';
import type { Bundle } from './bundle.js';
import { runStage } from './run-stage.js';

/** Does a node's work on one of the engine's bundles. A bundle may be empty. */
export async function runNode(node: Node, bundle: Bundle, assignment: Assignment): Promise<void> {
  const { folder } = assignment;
  const sign = (receipt: Receipt) => bundle.emit(END, 0, encode(receipt));
  if (node.kind === 'stage') return runStage(node, bundle, assignment, sign);

  // Each of these has one element in the whole job: the impulse, or the group under key 0.
  for await (const { key, blocks } of bundle.groups()) {
    if (node.kind === 'end') {
      await folder.write('receipts', blocks);
    } else if (node.kind === 'view') {
      await folder.write(`views/${node.id}`, blocks);
      await sign({ node: node.id, keys: [key], received: amountOf(blocks), sent: new Map() });
    } else {
      await dealParts(bundle, await folder.read('parts'));
      // The submitter knows the parts. This is so that `end` runs even if there are none.
      await sign({ node: START, keys: [key], received: NOTHING, sent: new Map() });
    }
  }
}

async function dealParts(bundle: Bundle, parts: ReadonlyMap<string, readonly Block[]> = new Map()) {
  for (const [node, blocks] of parts) {
    for (const [index, block] of blocks.entries()) await bundle.emit(node, index, block);
  }
}
