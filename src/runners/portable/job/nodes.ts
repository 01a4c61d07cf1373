import { isShuffle, sideInputsOf, type Stage } from '../../../engine/stages.js';

export const START = 'start';
const END = 'end';

/**
 * The key under which a node passes receipts, its own and those it was sent, to the first node that
 * it feeds. An edge of their own from every node would cost Flink 16 MB of buffers per task.
 */
export const RECEIPTS_KEY = -1;

/** The URN of every ParDo's function. Its payload is a `NodeAddress`, as JSON. */
export const NODE_URN = 'headgate:node:v1';

export interface NodeAddress {
  /** The job's folder. */
  readonly folder: string;
  readonly node: string;
}

type Role =
  /** Deals out the parts of every source. */
  | { readonly kind: 'start' }
  | {
      readonly kind: 'stage';
      readonly stage: number;
      /** The name of its root step. */
      readonly step: string;
      readonly isRead: boolean;
      readonly shards?: number;
      /** The nodes that store its side inputs. */
      readonly views: readonly string[];
    }
  /** Stores a side input in the job's folder. */
  | { readonly kind: 'view'; readonly step: string }
  /** Stores every other node's receipts there. */
  | { readonly kind: 'end' };

/**
 * One ParDo of the Beam pipeline. Nodes send each other blocks under numbered keys, and all that is
 * sent to a node is grouped by key first, so none starts before those that feed it have finished.
 */
export type Node = Role & { readonly id: string; readonly feeds: readonly string[] };

export type StageNode = Extract<Node, { kind: 'stage' }>;

export const nodeIdOf = (stage: Stage) => `stage-${stage.id}`;

export function planNodes(stages: readonly Stage[]): Node[] {
  const views = new Set(stages.flatMap(({ steps }) => steps.filter(({ kind }) => kind === 'view')));
  const receivers = new Map([
    ...stages.map((stage) => [stage.root.name, nodeIdOf(stage)] as const),
    ...[...views].map(({ name }, index) => [name, `view-${index}`] as const),
  ]);
  const receiverOf = (step: string) => receivers.get(step) as string;
  const idsOf = (wanted: (stage: Stage) => boolean) => stages.filter(wanted).map(nodeIdOf);
  const orEnd = (feeds: string[]) => (feeds.length > 0 ? feeds : [END]);

  return [
    { id: START, kind: 'start', feeds: orEnd(idsOf(({ root }) => root.kind === 'read')) },
    ...stages.map((stage): Node => {
      const { root, steps } = stage;
      return {
        id: nodeIdOf(stage),
        kind: 'stage',
        stage: stage.id,
        step: root.name,
        isRead: root.kind === 'read',
        shards: root.kind === 'reshuffle' ? root.shards : undefined,
        views: sideInputsOf(stage).map(receiverOf),
        feeds: orEnd(steps.filter(isShuffle).map(({ name }) => receiverOf(name))),
      };
    }),
    // A view sends its readers no rows. It feeds them so that they wait for it.
    ...[...views].map(({ name }): Node => ({
      id: receiverOf(name),
      kind: 'view',
      step: name,
      feeds: orEnd(idsOf((stage) => sideInputsOf(stage).includes(name))),
    })),
    { id: END, kind: 'end', feeds: [] },
  ];
}
