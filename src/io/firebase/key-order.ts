const INTEGER = /^-?\d+$/;

function asInt32(key: string): number | undefined {
  const number = INTEGER.test(key) ? Number(key) : NaN;
  return number >= -(2 ** 31) && number < 2 ** 31 ? number : undefined;
}

/** Firebase's order: keys that are 32-bit integers by value (`7` before `07`), then the rest as text. */
export function compareKeys(left: string, right: string): number {
  const [one, other] = [asInt32(left), asInt32(right)];
  if (one !== undefined && other !== undefined) return one - other || left.length - right.length;
  if (one !== undefined) return -1;
  if (other !== undefined) return 1;
  return left < right ? -1 : left > right ? 1 : 0;
}
