import { keyId } from './keys.js';

export interface Entry {
  readonly key: unknown;
  value: unknown;
}

type Level = Map<unknown, unknown>;

const isScalar = (value: unknown) => typeof value !== 'object' || value === null;

/**
 * A map whose keys compare by value, for the hottest loop there is: combining before the shuffle.
 * Scalars and tuples of scalars go straight into native maps; only other keys pay for a `keyId`.
 */
export class KeyTable {
  readonly entries: Entry[] = [];
  readonly #create: () => unknown;
  readonly #scalars: Level = new Map();
  readonly #others: Level = new Map();
  /** By length, a trie with one level for each position of the tuple. */
  readonly #tuples: Level[] = [];

  constructor(create: () => unknown) {
    this.#create = create;
  }

  /** The entry of a key, made if it is new. */
  entryOf(key: unknown): Entry {
    if (isScalar(key)) return this.#entryIn(this.#scalars, key, key);
    if (!isScalarTuple(key)) return this.#entryIn(this.#others, keyId(key), key);

    const last = key.length - 1;
    let level = (this.#tuples[last] ??= new Map());
    for (let i = 0; i < last; i++) {
      let next = level.get(key[i]) as Level | undefined;
      if (next === undefined) level.set(key[i], (next = new Map()));
      level = next;
    }
    return this.#entryIn(level, key[last], key);
  }

  #entryIn(level: Level, slot: unknown, key: unknown): Entry {
    let entry = level.get(slot) as Entry | undefined;
    if (entry === undefined) {
      level.set(slot, (entry = { key, value: this.#create() }));
      this.entries.push(entry);
    }
    return entry;
  }
}

/** Each level of the trie costs a map, so long tuples are cheaper as one string. */
const LONGEST_TUPLE = 3;

function isScalarTuple(key: unknown): key is unknown[] {
  if (!Array.isArray(key) || key.length === 0 || key.length > LONGEST_TUPLE) return false;
  for (let i = 0; i < key.length; i++) if (!isScalar(key[i])) return false;
  return true;
}
