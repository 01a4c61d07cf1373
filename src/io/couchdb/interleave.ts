/**
 * Yields from up to `width` of the iterators at once, in the order in which their items arrive.
 * Each is at most one item ahead of the consumer, so a slow consumer slows them all.
 */
export async function* interleave<T>(
  iterators: readonly AsyncIterator<T>[],
  width: number,
): AsyncGenerator<T> {
  const waiting = iterators.toReversed();
  const running = new Map<AsyncIterator<T>, Promise<[AsyncIterator<T>, IteratorResult<T>]>>();
  const advance = (iterator: AsyncIterator<T> | undefined) => {
    if (!iterator) return;
    const step = iterator
      .next()
      .then((result): [typeof iterator, typeof result] => [iterator, result]);
    // A failure is met in the race below, unless the consumer has left by then.
    step.catch(() => undefined);
    running.set(iterator, step);
  };

  for (let lane = 0; lane < width; lane++) advance(waiting.pop());
  while (running.size > 0) {
    const [iterator, result] = await Promise.race(running.values());
    running.delete(iterator);
    advance(result.done ? waiting.pop() : iterator);
    if (!result.done) yield result.value;
  }
}
