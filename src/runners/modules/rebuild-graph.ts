import { fingerprint } from '../../model/describe-graph.js';
import { HeadgateError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { JsonObject } from '../../model/json.js';
import { buildGraph } from '../../model/pipeline.js';
import { loadPipeline, type PipelineRef } from './load-pipeline.js';

/** What a worker is sent in place of the graph, whose closures cannot travel. */
export interface GraphRecipe {
  readonly pipeline: PipelineRef;
  readonly params: JsonObject;
  readonly fingerprint: string;
}

export function recipeOf(job: {
  pipeline: PipelineRef;
  params: JsonObject;
  graph: Graph;
}): GraphRecipe {
  return { pipeline: job.pipeline, params: job.params, fingerprint: fingerprint(job.graph) };
}

export async function rebuildGraph(recipe: GraphRecipe): Promise<Graph> {
  const graph = buildGraph(await loadPipeline(recipe.pipeline), recipe.params);
  if (fingerprint(graph) === recipe.fingerprint) return graph;
  throw new HeadgateError(
    'graph_mismatch',
    `A worker built another graph for "${recipe.pipeline.name}" than the service did. Its \`build\` must depend on the params alone, and workers must run the same code.`,
  );
}
