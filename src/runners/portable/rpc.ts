// Joins the generated bindings to grpc-js.
import {
  create,
  fromBinary,
  toBinary,
  type DescMessage,
  type DescMethod,
  type MessageInitShape,
  type MessageShape,
} from '@bufbuild/protobuf';
import { Client, credentials, Metadata, type MethodDefinition } from '@grpc/grpc-js';

type Method<In extends DescMessage, Out extends DescMessage> = DescMethod & {
  readonly input: In;
  readonly output: Out;
};

const CALL_TIMEOUT_MS = 60_000;

const CHANNEL_OPTIONS = {
  // A whole partition arrives as one message, and the default limit is 4 MB.
  'grpc.max_receive_message_length': -1,
  'grpc.enable_http_proxy': 0,
  // A shared connection would hand a new job the back-off of one that failed.
  'grpc.use_local_subchannel_pool': 1,
  'grpc.max_reconnect_backoff_ms': 2000,
};

function serializerOf<Schema extends DescMessage>(schema: Schema) {
  return (message: MessageInitShape<Schema>) => {
    const { buffer, byteOffset, length } = toBinary(schema, create(schema, message));
    return Buffer.from(buffer, byteOffset, length);
  };
}

function parserOf<Schema extends DescMessage>(schema: Schema) {
  return (bytes: Buffer) => fromBinary(schema, bytes);
}

const pathOf = ({ parent, name }: DescMethod) => `/${parent.typeName}/${name}`;

function clientSide<In extends DescMessage, Out extends DescMessage>(method: Method<In, Out>) {
  return [pathOf(method), serializerOf<In>(method.input), parserOf<Out>(method.output)] as const;
}

/** A method as a grpc-js server takes it. */
export function serverSide<In extends DescMessage, Out extends DescMessage>(
  method: Method<In, Out>,
): MethodDefinition<MessageShape<In>, MessageInitShape<Out>> {
  return {
    path: pathOf(method),
    requestStream: method.methodKind === 'bidi_streaming',
    responseStream: method.methodKind !== 'unary',
    requestSerialize: serializerOf<In>(method.input),
    requestDeserialize: parserOf<In>(method.input),
    responseSerialize: serializerOf<Out>(method.output),
    responseDeserialize: parserOf<Out>(method.output),
  };
}

/** A connection to one of Beam's services, all of which speak gRPC without TLS. */
export class Connection {
  readonly #client: Client;
  readonly #metadata = new Metadata();

  /** An engine tells its workers apart by the id that comes with each call. */
  constructor(address: string, workerId?: string) {
    this.#client = new Client(address, credentials.createInsecure(), CHANNEL_OPTIONS);
    if (workerId !== undefined) this.#metadata.set('worker_id', workerId);
  }

  /** From now on, calls wait for a service that is not up yet instead of failing. */
  patient(): this {
    this.#metadata.setOptions({ waitForReady: true });
    return this;
  }

  call<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    request: MessageInitShape<In>,
    timeoutMs = CALL_TIMEOUT_MS,
  ): Promise<MessageShape<Out>> {
    const options = { deadline: Date.now() + timeoutMs };
    return new Promise((resolve, reject) => {
      this.#client.makeUnaryRequest(
        ...clientSide(method),
        request,
        this.#metadata,
        options,
        (error, response) => (error ? reject(error) : resolve(response as MessageShape<Out>)),
      );
    });
  }

  read<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    request: MessageInitShape<In>,
    timeoutMs: number,
  ): AsyncIterable<MessageShape<Out>> {
    const options = { deadline: Date.now() + timeoutMs };
    return this.#client.makeServerStreamRequest(
      ...clientSide(method),
      request,
      this.#metadata,
      options,
    );
  }

  open<In extends DescMessage, Out extends DescMessage>(method: Method<In, Out>) {
    return this.#client.makeBidiStreamRequest(...clientSide(method), this.#metadata);
  }

  close(): void {
    this.#client.close();
  }
}
