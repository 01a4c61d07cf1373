import { createHash } from 'node:crypto';
import type { Graph, Step } from './graph.js';

/** A step as plain data, for people and for comparing graphs. */
export interface StepDescription {
  readonly name: string;
  readonly kind: Step['kind'];
  readonly inputs: readonly string[];
  readonly sideInputs: readonly string[];
  /** What a read or write touches, or how a window step divides time. */
  readonly detail?: string;
}

function detailOf(step: Step): string | undefined {
  if (step.kind === 'read') return step.source.description;
  if (step.kind === 'write') return step.sink.description;
  return step.kind === 'window' ? step.into.id : undefined;
}

export function describeGraph(graph: Graph): StepDescription[] {
  return graph.steps.map((step) => ({
    name: step.name,
    kind: step.kind,
    inputs: step.inputs.map((edge) => edge.step),
    sideInputs: step.sideInputs,
    detail: detailOf(step),
  }));
}

/** Equal for graphs of the same shape, sources and sinks. It does not cover the steps' code. */
export function fingerprint(graph: Graph): string {
  const shape = [describeGraph(graph), graph.steps.map((step) => step.inputs)];
  return createHash('sha256').update(JSON.stringify(shape)).digest('hex').slice(0, 32);
}
