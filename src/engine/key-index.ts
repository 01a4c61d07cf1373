import { keyId } from './keys.js';
import { SHORT_STRING_LENGTH, ShortStrings } from './short-strings.js';

/** Each position of a tuple costs a level of the trie, so long ones are cheaper as one string. */
const LONGEST_TUPLE = 3;

const isScalar = (value: unknown) => typeof value !== 'object' || value === null;

function isScalarTuple(key: unknown): key is unknown[] {
  if (!Array.isArray(key) || key.length === 0 || key.length > LONGEST_TUPLE) return false;
  for (let i = 0; i < key.length; i++) if (!isScalar(key[i])) return false;
  return true;
}

/** The keys that share a prefix. */
class Level {
  #children: Map<unknown, Level> | undefined;
  #lastPart: unknown;
  #lastChild: Level | undefined;
  #numbers: Map<unknown, number> | undefined;

  /** Neighbouring elements tend to share their prefix, so the last one is tried first. */
  child(part: unknown): Level {
    let child = part === this.#lastPart ? this.#lastChild : undefined;
    if (child === undefined) {
      child = (this.#children ??= new Map<unknown, Level>()).get(part);
      if (child === undefined) this.#children.set(part, (child = new Level()));
      this.#lastChild = child;
    }
    // Also after a hit: an equal string that is the same object compares fastest.
    this.#lastPart = part;
    return child;
  }

  /** The number that `part` has, which becomes `next` if it had none. */
  numberOf(part: unknown, next: number): number {
    const known = (this.#numbers ??= new Map<unknown, number>()).get(part);
    if (known === undefined) this.#numbers.set(part, next);
    return known ?? next;
  }
}

/**
 * Numbers keys by value, from 0, for the hottest loop there is: combining before the shuffle.
 * Scalars and tuples of scalars are looked up as they are. Only other keys pay for a `keyId`.
 */
export class KeyIndex {
  readonly keys: unknown[] = [];
  readonly #shortStrings = new ShortStrings();
  readonly #scalars = new Level();
  readonly #tuplesByLength = new Level();
  readonly #others = new Level();

  numberOf(key: unknown): number {
    const next = this.keys.length;
    const number = this.#find(key, next);
    if (number === next) this.keys.push(key);
    return number;
  }

  #find(key: unknown, next: number): number {
    if (typeof key === 'string' && key.length <= SHORT_STRING_LENGTH) {
      return this.#shortStrings.numberOf(key, this.keys);
    }
    if (isScalar(key)) return this.#scalars.numberOf(key, next);
    if (!isScalarTuple(key)) return this.#others.numberOf(keyId(key), next);

    const last = key.length - 1;
    let level = this.#tuplesByLength.child(last);
    for (let i = 0; i < last; i++) level = level.child(key[i]);
    return level.numberOf(key[last], next);
  }
}
