import { fromBinary } from '@bufbuild/protobuf';
import { HeadgateError } from '../../../model/errors.js';
import { RemoteGrpcPortSchema, type ProcessBundleDescriptor } from '../generated/beam_fn_api_pb.js';
import { ParDoPayloadSchema, type PTransform } from '../generated/beam_runner_api_pb.js';
import { NODE_URN, type NodeAddress } from '../job/nodes.js';

const SOURCE = 'beam:runner:source:v1';
const SINK = 'beam:runner:sink:v1';
const PAR_DO = 'beam:transform:pardo:v1';
const FLATTEN = 'beam:transform:flatten:v1';

/** What an engine asks of a bundle: run one node, and send what it emits to these sinks. */
export interface BundlePlan extends NodeAddress {
  readonly dataEndpoint: string;
  /** The ids of the sinks, by the node that they lead to. */
  readonly sinks: ReadonlyMap<string, readonly string[]>;
}

function unsupported(what: string): HeadgateError {
  return new HeadgateError(
    'unsupported_engine',
    `A Headgate worker cannot run a bundle with ${what}.`,
  );
}

/** A shuffle lies between any two nodes, so all that an engine can fuse to one is a flatten. */
export function planOf({ transforms }: ProcessBundleDescriptor): BundlePlan {
  const all = Object.entries(transforms);
  const only = (urn: string) => {
    const [found, ...others] = Object.values(transforms).filter(({ spec }) => spec?.urn === urn);
    if (!found?.spec || others.length > 0) throw unsupported(`other than one ${urn}`);
    return { outputs: found.outputs, payload: found.spec.payload };
  };
  const sinksOf = (collection: string): string[] =>
    all
      .filter(([, each]) => reads(each, collection))
      .flatMap(([id, { spec, outputs }]) => {
        if (spec?.urn === SINK) return id;
        if (spec?.urn === FLATTEN) return Object.values(outputs).flatMap(sinksOf);
        throw unsupported(`the transform ${String(spec?.urn)}`);
      });

  const { outputs, payload } = only(PAR_DO);
  const { doFn } = fromBinary(ParDoPayloadSchema, payload);
  if (doFn?.urn !== NODE_URN) throw unsupported(`the function ${String(doFn?.urn)}`);
  const port = fromBinary(RemoteGrpcPortSchema, only(SOURCE).payload);
  return {
    ...(JSON.parse(new TextDecoder().decode(doFn.payload)) as NodeAddress),
    dataEndpoint: port.apiServiceDescriptor?.url ?? '',
    sinks: new Map(Object.entries(outputs).map(([node, output]) => [node, sinksOf(output)])),
  };
}

function reads({ inputs }: PTransform, collection: string): boolean {
  return Object.values(inputs).includes(collection);
}
