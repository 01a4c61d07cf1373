import type { PlannedStep, Step } from '../api/types.js';

/** A step as it is drawn. It has counts if it is part of a run. */
export interface Box extends PlannedStep, Partial<Omit<Step, keyof PlannedStep>> {
  /** The names of the steps that it stands for. */
  readonly members: readonly string[];
}

type AnyStep = Omit<Box, 'members'>;

const sourcesOf = ({ inputs, sideInputs }: AnyStep) => [...inputs, ...sideInputs];

export function unfolded(steps: readonly AnyStep[]): Box[] {
  return steps.map((step) => ({ ...step, members: [step.name] }));
}

/** Steps that only share the start of their names, as two reads of `gs://` do, are not linked. */
function areLinked(steps: readonly AnyStep[]): boolean {
  const names = new Set(steps.map(({ name }) => name));
  const used = new Set(steps.flatMap(sourcesOf));
  const usesAnother = (step: AnyStep) => sourcesOf(step).some((name) => names.has(name));
  return steps.some(usesAnother) && steps.every((step) => usesAnother(step) || used.has(step.name));
}

function composite(name: string, steps: readonly AnyStep[]): Box {
  const members = steps.map((step) => step.name);
  const isOutside = (source: string) => !members.includes(source);
  const used = new Set(steps.flatMap(sourcesOf));
  const first = steps.filter(({ inputs }) => inputs.every(isOutside));
  const last = steps.filter((step) => !used.has(step.name));
  const sum = (some: readonly AnyStep[], field: 'in' | 'out' | 'rejected' | 'millis') =>
    steps[0]?.in === undefined ? undefined : some.reduce((n, step) => n + (step[field] ?? 0), 0);
  return {
    name,
    kind: `${steps.length} steps`,
    members,
    inputs: steps.flatMap(({ inputs }) => inputs).filter(isOutside),
    sideInputs: steps.flatMap(({ sideInputs }) => sideInputs).filter(isOutside),
    detail: last.find(({ kind }) => kind === 'write')?.detail,
    in: sum(first, 'in'),
    out: sum(last, 'out'),
    rejected: sum(steps, 'rejected'),
    millis: sum(steps, 'millis'),
  };
}

/** The graph as its author wrote it: `Join/Flatten`, `Join/Group` and the rest become `Join`. */
export function folded(steps: readonly AnyStep[]): Box[] {
  const families = new Map<string, AnyStep[]>();
  for (const step of steps) {
    const [outer = ''] = step.name.split('/');
    families.set(outer, [...(families.get(outer) ?? []), step]);
  }
  const boxes = [...families].flatMap(([name, family]) =>
    areLinked(family) ? [composite(name, family)] : unfolded(family),
  );

  const boxOf = new Map(boxes.flatMap(({ name, members }) => members.map((step) => [step, name])));
  const renamed = (names: readonly string[]) => [
    ...new Set(names.map((name) => boxOf.get(name) ?? name)),
  ];
  return boxes.map((box) => ({
    ...box,
    inputs: renamed(box.inputs),
    sideInputs: renamed(box.sideInputs),
  }));
}
