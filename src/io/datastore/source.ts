import { invalidPipeline } from '../../model/errors.js';
import type { Source } from '../../model/source.js';
import { Unfit } from './encode.js';
import { isList, keyLabel, type Entity } from './entity.js';
import { keyRanges } from './key-ranges.js';
import { checkPlace, placeOf, type Place, type PlaceOptions } from './place.js';
import { describeScope, filterOf, OPERATORS, pagesOf, type Condition } from './query.js';
import { boundsOf, isWithin, nextStretch, type Rising, type Stretch } from './rising.js';
import type { WireFilter } from './wire.js';

/** Spare ranges keep every worker busy when some turn out larger than others. */
const RANGES_PER_WORKER = 4;

interface SourceOptions extends PlaceOptions {
  readonly kind: string;
  /** All must hold. For descendants of a key: `['__key__', 'has ancestor', key]`. */
  readonly where?: readonly Condition[];
  /** Reads only the entities whose `property` has risen since the last committed run. */
  readonly incremental?: Rising;
}

interface Part {
  readonly place: Place;
  readonly filters: readonly WireFilter[];
  readonly stretch: Stretch | undefined;
}

/** The entities of one kind, or those of them that meet the conditions. */
export function datastoreEntities(options: SourceOptions): Source<Entity> {
  const { kind, where = [], incremental } = options;
  const resources = checkPlace(options);
  checkQuery(options);

  const source: Source<Entity, Part> = {
    description: describeScope({ place: options, kind }),
    resources,
    cursor: incremental?.cursor,

    async split(context) {
      const place = placeOf(options, context);
      const scope = { place, kind };
      for (const hint of where.flatMap(doubleHint)) context.log.warn(hint);

      const stretch = incremental && (await nextStretch(scope, incremental, context));
      if (incremental && !stretch) {
        return { parts: [], cursor: context.fullRefresh ? null : context.cursor };
      }
      const conditions = [...where, ...(stretch ? boundsOf(stretch) : [])];
      // A range of keys beside any other range would need a composite index.
      const ranges = conditions.every(isEquality)
        ? await keyRanges(scope, context.parallelism * RANGES_PER_WORKER, context)
        : [[]];
      const parts = ranges.map((range) => {
        const filters = [...conditions, ...range].map((condition) => filterOf(condition, place));
        return { place, filters, stretch };
      });
      return { parts, cursor: stretch?.to };
    },

    async *read({ place, filters, stretch }, context) {
      const tests = [stretch && isWithin(stretch), firstSighting(where)].filter((test) => !!test);
      for await (const page of pagesOf({ place, kind }, { filters }, context)) {
        const values = tests.reduce((entities, test) => entities.filter(test), page);
        yield { values, origin: (index) => keyLabel((values[index] as Entity).key) };
      }
    },
  };
  return source;
}

const isEquality = ([, operator]: Condition) => operator === '=' || operator === 'has ancestor';

/** An entity whose array matches a range several times comes again on later pages. */
function firstSighting(where: readonly Condition[]) {
  // For `address.city`, the array may be at any level.
  const names = where.filter((condition) => !isEquality(condition)).map(([name]) => name);
  if (names.length === 0) return undefined;
  const seen = new Set<string>();
  return ({ key, properties }: Entity) => {
    if (!names.some((name) => name.includes('.') || isList(properties[name]))) return true;
    return seen.size < seen.add(keyLabel(key)).size;
  };
}

function doubleHint([name, , value]: Condition): string[] {
  const whole = [value].flat().find((item) => Number.isInteger(item));
  if (typeof whole !== 'number') return [];
  return [`"${name}" is compared with the double ${whole}. If it holds integers, write ${whole}n.`];
}

function checkQuery({ kind, where = [], incremental }: SourceOptions): void {
  if (!kind) throw invalidPipeline('A Datastore source needs a `kind`.');
  if (incremental && !(incremental.cursor && incremental.property)) {
    throw invalidPipeline('Datastore option `incremental` needs a `cursor` and a `property`.');
  }
  if (!((incremental?.settleSeconds ?? 0) >= 0)) {
    throw invalidPipeline('Datastore option `settleSeconds` must be 0 or more.');
  }
  for (const condition of where) {
    const unfit = (reason: string) =>
      invalidPipeline(`The Datastore condition on "${condition[0]}" is not valid: ${reason}.`);
    if (!Object.hasOwn(OPERATORS, condition[1])) {
      throw unfit(`its operator must be one of ${Object.keys(OPERATORS).join(', ')}`);
    }
    try {
      filterOf(condition, { project: '', database: '', namespace: '' });
    } catch (error) {
      throw error instanceof Unfit ? unfit(error.message) : error;
    }
  }
}
