import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Server, ServerCredentials, type handleUnaryCall } from '@grpc/grpc-js';
import { HeadgateError, messageOf } from '../../../model/errors.js';
import { BeamFnExternalWorkerPool, type StartWorkerRequest } from '../generated/beam_fn_api_pb.js';
import { serverSide } from '../rpc.js';
import type { Premises } from './assignment.js';
import { Harness } from './harness.js';
import { Site } from './site.js';

const SHUTDOWN_GRACE_MS = 1000;

/** Beam's external worker pool: it starts a harness for each engine process that asks for one. */
export class WorkerPool {
  /** Resolves when an engine first asks. */
  readonly called: Promise<void>;
  readonly #server = new Server();
  readonly #harnesses = new Set<Harness>();

  constructor(premises: Premises) {
    const site = new Site(premises);
    const { startWorker, stopWorker } = BeamFnExternalWorkerPool.method;
    this.called = new Promise((resolve) => {
      const start: handleUnaryCall<StartWorkerRequest, object> = ({ request }, respond) => {
        const harness = new Harness(request.workerId, request.controlEndpoint?.url ?? '', site);
        this.#harnesses.add(harness);
        void harness.ended.then(() => this.#harnesses.delete(harness));
        respond(null, {});
        resolve();
      };
      // This names only an id, which two TaskManagers can share. A harness ends with its stream.
      const stop: handleUnaryCall<unknown, object> = (_call, respond) => respond(null, {});
      this.#server.addService(
        { start: serverSide(startWorker), stop: serverSide(stopWorker) },
        { start, stop },
      );
    });
  }

  /** Gives the address that it listens at. Port 0 takes any that is free. */
  async listen(host: string, port: number): Promise<string> {
    const name = host.includes(':') ? `[${host}]` : host;
    const bind = promisify(this.#server.bindAsync.bind(this.#server));
    try {
      return `${name}:${await bind(`${name}:${port}`, ServerCredentials.createInsecure())}`;
    } catch (cause) {
      const message = `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}`;
      throw new HeadgateError('cannot_listen', message, { cause });
    }
  }

  /** Stops all work. The engines fail the bundles that were under way. */
  async close(): Promise<void> {
    const answered = new Promise((resolve) => this.#server.tryShutdown(resolve));
    await Promise.race([answered, sleep(SHUTDOWN_GRACE_MS, undefined, { ref: false })]);
    this.#server.forceShutdown();
    await Promise.all([...this.#harnesses].map((harness) => harness.stop()));
  }
}
