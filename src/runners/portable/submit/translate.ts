import { create, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import {
  AccumulationMode_Enum,
  ClosingBehavior_Enum,
  IsBounded_Enum,
  MergeStatus_Enum,
  OnTimeBehavior_Enum,
  OutputTime_Enum,
  ParDoPayloadSchema,
  PipelineSchema,
  type EnvironmentSchema,
  type PCollectionSchema,
  type Pipeline,
  type PTransformSchema,
  type WindowingStrategySchema,
} from '../generated/beam_runner_api_pb.js';
import { NODE_URN, START, type Node, type NodeAddress } from '../job/nodes.js';

export const ENVIRONMENT_ID = 'headgate';

/** How an engine gets a worker. */
export type WorkerEnvironment = MessageInitShape<typeof EnvironmentSchema>;

const coder = (name: string, ...componentCoderIds: string[]) => ({
  spec: { urn: `beam:coder:${name}:v1` },
  componentCoderIds,
});

const CODERS = {
  window: coder('global_window'),
  bytes: coder('bytes'),
  block: coder('kv', 'bytes', 'bytes'),
  blocks: coder('iterable', 'bytes'),
  group: coder('kv', 'bytes', 'blocks'),
};

/** A pipeline's own windows travel inside the blocks, so Beam sees only this one. */
const GLOBAL: MessageInitShape<typeof WindowingStrategySchema> = {
  windowFn: { urn: 'beam:window_fn:global_windows:v1' },
  windowCoderId: 'window',
  trigger: { trigger: { case: 'default', value: {} } },
  mergeStatus: MergeStatus_Enum.NON_MERGING,
  accumulationMode: AccumulationMode_Enum.DISCARDING,
  outputTime: OutputTime_Enum.END_OF_WINDOW,
  closingBehavior: ClosingBehavior_Enum.EMIT_ALWAYS,
  onTimeBehavior: OnTimeBehavior_Enum.FIRE_ALWAYS,
  assignsToOneWindow: true,
  environmentId: ENVIRONMENT_ID,
};

/** Makes each node a ParDo, behind a GroupByKey of all that is sent to it. */
export function translate(
  nodes: readonly Node[],
  folder: string,
  environment: WorkerEnvironment,
): Pipeline {
  const transforms: Record<string, MessageInitShape<typeof PTransformSchema>> = {};
  const pcollections: Record<string, MessageInitShape<typeof PCollectionSchema>> = {};

  function collection(id: string, coderId: keyof typeof CODERS): string {
    const isBounded = IsBounded_Enum.BOUNDED;
    pcollections[id] = { uniqueName: id, coderId, isBounded, windowingStrategyId: 'global' };
    return id;
  }

  /** Adds one of the engine's own transforms, and gives its output. */
  function builtIn(node: Node, kind: string, inputs: string[], coderId: keyof typeof CODERS) {
    const id = `${node.id}-${kind}`;
    const output = collection(`${id}.output`, coderId);
    transforms[id] = {
      uniqueName: id,
      spec: { urn: `beam:transform:${kind}:v1` },
      inputs: Object.fromEntries(inputs.entries()),
      outputs: { output },
    };
    return output;
  }

  function inputOf(node: Node): string {
    if (node.id === START) return builtIn(node, 'impulse', [], 'bytes');
    const fed = nodes
      .filter(({ feeds }) => feeds.includes(node.id))
      .map(({ id }) => `${id}.${node.id}`);
    const all = fed.length === 1 ? fed : [builtIn(node, 'flatten', fed, 'block')];
    return builtIn(node, 'group_by_key', all, 'group');
  }

  for (const node of inFeedingOrder(nodes)) {
    const input = inputOf(node);
    transforms[node.id] = {
      // A slash would make an engine show the name as a nested transform.
      uniqueName: 'step' in node ? `${node.id} (${node.step.replaceAll('/', ': ')})` : node.id,
      spec: { urn: 'beam:transform:pardo:v1', payload: parDoPayload({ folder, node: node.id }) },
      inputs: { input },
      outputs: Object.fromEntries(
        node.feeds.map((to) => [to, collection(`${node.id}.${to}`, 'block')]),
      ),
      environmentId: ENVIRONMENT_ID,
    };
  }

  return create(PipelineSchema, {
    rootTransformIds: Object.keys(transforms),
    components: {
      transforms,
      pcollections,
      coders: CODERS,
      windowingStrategies: { global: GLOBAL },
      environments: { [ENVIRONMENT_ID]: environment },
    },
  });
}

/** Beam wants every transform listed after those that it reads from. */
function inFeedingOrder(nodes: readonly Node[]): Set<Node> {
  const ordered = new Set<Node>();
  const visit = (node: Node) => {
    if (ordered.has(node)) return;
    nodes.filter(({ feeds }) => feeds.includes(node.id)).forEach(visit);
    ordered.add(node);
  };
  nodes.forEach(visit);
  return ordered;
}

function parDoPayload(address: NodeAddress): Uint8Array {
  const doFn = { urn: NODE_URN, payload: Buffer.from(JSON.stringify(address)) };
  return toBinary(ParDoPayloadSchema, create(ParDoPayloadSchema, { doFn }));
}
