import { Readable } from 'node:stream';
import { HeadgateError } from '../../../model/errors.js';
import { BeamFnData, type Elements, type Elements_Data } from '../generated/beam_fn_api_pb.js';
import { Connection } from '../rpc.js';

/** One `Data` stream, which carries the input and output of many bundles. */
export class DataStream {
  readonly #connection: Connection;
  readonly #stream;
  /** By instruction. A bundle's data can arrive before the request to process it. */
  readonly #inboxes = new Map<string, Readable>();
  readonly #closed = new AbortController();

  constructor(address: string, workerId: string) {
    this.#connection = new Connection(address, workerId);
    this.#stream = this.#connection.open(BeamFnData.method.data);
    this.#stream.on('data', ({ data }: Elements) => data.forEach((each) => this.#deliver(each)));
    this.#stream.on('error', (error) => this.close(error.message));
    this.#stream.on('end', () => this.close());
  }

  /** Aborted once nothing more can be sent or received. */
  get closed(): AbortSignal {
    return this.#closed.signal;
  }

  /** The messages of a bundle's input. */
  async *receive(instructionId: string): AsyncGenerator<Uint8Array> {
    yield* this.#inboxOf(instructionId) as AsyncIterable<Uint8Array>;
    // The inbox of a bundle that gave up stays, destroyed, to swallow the rest of its input.
    this.#inboxes.delete(instructionId);
  }

  /** Settles once the message is on its way, so a slow engine slows its worker. */
  send(data: Omit<Elements_Data, '$typeName'>[]): Promise<void> {
    return new Promise((resolve, reject) => {
      this.closed.throwIfAborted();
      this.#stream.write({ data }, (error?: Error | null) => {
        if (error) {
          this.close(error.message);
          reject(this.closed.reason as Error);
        } else {
          resolve();
        }
      });
    });
  }

  close(cause = 'it was closed'): void {
    if (this.closed.aborted) return;
    const message = `A worker lost its connection to the engine: ${cause}.`;
    this.#closed.abort(new HeadgateError('engine_failed', message, { retryable: true }));
    for (const inbox of this.#inboxes.values()) inbox.destroy();
    this.#stream.cancel();
    this.#connection.close();
  }

  #deliver({ instructionId, data, isLast }: Elements_Data): void {
    const inbox = this.#inboxOf(instructionId);
    if (inbox.destroyed) return;
    if (data.length > 0) inbox.push(data);
    if (isLast) inbox.push(null);
  }

  #inboxOf(instructionId: string): Readable {
    const inbox = this.#inboxes.get(instructionId) ?? new Readable({ objectMode: true, read() {} });
    this.#inboxes.set(instructionId, inbox);
    return inbox;
  }
}
