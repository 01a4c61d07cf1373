import pLimit from 'p-limit';

const REQUESTS_AT_ONCE = 8;

/** Works on a few items at a time. All work has ended by the time this settles, even on an error. */
export async function mapConcurrently<T, Result>(
  items: readonly T[],
  work: (item: T, index: number) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(REQUESTS_AT_ONCE);
  let failure: { error: unknown } | undefined;
  const results = await limit.map(items, async (item, index) => {
    try {
      return failure ? undefined : await work(item, index);
    } catch (error) {
      failure ??= { error };
      return undefined;
    }
  });
  if (failure) throw failure.error;
  return results as Result[];
}
