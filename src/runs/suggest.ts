import { distance } from 'fastest-levenshtein';

const bare = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

/** Says that a name is unknown, which known one may be meant, and what they all are. */
export function unknownName(noun: string, name: string, known: readonly string[]): string {
  const shown = name.length > 100 ? `${name.slice(0, 100)}…` : name;
  const [closest] = known
    .map((candidate) => ({ candidate, edits: distance(bare(shown), bare(candidate)) }))
    .filter(({ candidate, edits }) => edits <= Math.max(2, candidate.length / 3))
    .sort((a, b) => a.edits - b.edits);
  const hint = closest ? ` Did you mean "${closest.candidate}"?` : '';
  const all = known.length > 0 ? `The ${noun}s are: ${known.join(', ')}.` : 'There are none.';
  return `Unknown ${noun} ${JSON.stringify(shown)}.${hint} ${all}`;
}
