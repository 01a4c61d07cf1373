import type { Collection } from '../collection.js';
import { tag, type ElementFn, type Tag } from '../do-fn.js';

export function partition<T, Name extends string>(
  input: Collection<T>,
  name: string,
  names: readonly Name[],
  choose: ElementFn<T, Name>,
): Record<Name, Collection<T>> {
  const outputs: Record<string, Tag<T>> = Object.fromEntries(names.map((each) => [each, tag()]));
  return input.parDoTagged<Record<string, T>>(name, outputs, {
    process: (element, context) => context.emitTo<string>(choose(element, context), element),
  }) as Record<Name, Collection<T>>;
}
