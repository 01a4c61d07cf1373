import { inspect } from 'node:util';
import { runTransform } from 'headgate/testing';
import type { Element } from '../../src/model/primitives.js';

/** Collections have no order, so tests compare them in this one. */
export function inAnyOrder<T>(elements: readonly T[]) {
  const options = { depth: null, sorted: true, maxArrayLength: null, breakLength: Infinity };
  return elements
    .map((element) => ({ element, text: inspect(element, options) }))
    .sort((a, b) => (a.text < b.text ? -1 : a.text > b.text ? 1 : 0))
    .map(({ element }) => element);
}

export async function outputOf<In extends Element, Out>(
  ...args: Parameters<typeof runTransform<In, Out>>
) {
  return inAnyOrder((await runTransform(...args)).output);
}
