import { MAIN, type Graph, type Step, type StepOf } from '../model/graph.js';

/** A step whose input is written by some stages, and read back only once they are all done. */
export type ShuffleStep = StepOf<'group' | 'combine' | 'reshuffle' | 'view'>;

/** The steps that one bundle runs through without leaving its worker. */
export interface Stage {
  /** Its index in the plan. */
  readonly id: number;
  readonly root: StepOf<'read' | 'group' | 'combine' | 'reshuffle'>;
  /** All that follows the root, in graph order. A shuffle step here stands for its writing half. */
  readonly steps: Step[];
  /** The stages that must finish first: those that write its root's shuffle or a side input. */
  readonly after: Set<Stage>;
}

export function isShuffle(step: Step): step is ShuffleStep {
  return ['group', 'combine', 'reshuffle', 'view'].includes(step.kind);
}

export function sideInputsOf(stage: Stage): string[] {
  return [...new Set(stage.steps.flatMap((step) => step.sideInputs))];
}

function waitsFor(stage: Stage, others: ReadonlySet<Stage>): boolean {
  const reached = new Set([stage]);
  for (const each of reached) {
    if (others.has(each)) return true;
    for (const earlier of each.after) reached.add(earlier);
  }
  return false;
}

/**
 * Fuses a graph into stages. A flatten costs nothing: the steps after it join every stage that
 * feeds it. The plan depends on the graph alone, so each worker derives the same one.
 */
export function planStages(graph: Graph): Stage[] {
  const stages: Stage[] = [];
  /** The stages in which each step's output appears. */
  const producers = new Map<string, ReadonlySet<Stage>>();
  const producersOf = (names: readonly string[]) =>
    new Set(names.flatMap((name) => [...(producers.get(name) ?? [])]));

  function place(step: Step): void {
    const homes = producersOf(step.inputs.map((edge) => edge.step));
    const sides = producersOf(step.sideInputs);

    // A side input drawn from the step's own stage could never be ready in time. Cut the stage.
    if ([...sides].some((side) => waitsFor(side, homes))) {
      const name = `${step.name}/Wait for side inputs`;
      const { inputs, windowing } = step;
      place({ kind: 'reshuffle', name, inputs, windowing, sideInputs: [] });
      place({ ...step, inputs: [{ step: name, tag: MAIN }] });
      return;
    }

    for (const home of homes) {
      home.steps.push(step);
      for (const side of sides) home.after.add(side);
    }
    if (step.kind === 'read' || (isShuffle(step) && step.kind !== 'view')) {
      const stage = { id: stages.length, root: step, steps: [], after: homes };
      stages.push(stage);
      producers.set(step.name, new Set([stage]));
    } else {
      producers.set(step.name, homes);
    }
  }

  graph.steps.forEach(place);
  return stages;
}
