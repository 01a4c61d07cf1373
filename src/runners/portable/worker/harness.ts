import { messageOf } from '../../../model/errors.js';
import { unlessAborted } from '../../unless-aborted.js';
import { BeamFnControl, type InstructionRequest } from '../generated/beam_fn_api_pb.js';
import { Connection } from '../rpc.js';
import { Bundle } from './bundle.js';
import { DataStream } from './data-stream.js';
import { planOf, type BundlePlan } from './descriptor.js';
import { runNode } from './run-node.js';
import type { Site } from './site.js';

/** What Beam calls an SDK harness: it serves one `Control` stream until either side ends it. */
export class Harness {
  /** Settles once all its work has stopped. */
  readonly ended: Promise<void>;
  readonly #connection: Connection;
  readonly #control;
  readonly #plans = new Map<string, BundlePlan>();
  readonly #streams = new Map<string, DataStream>();
  #isOver = false;

  constructor(
    readonly workerId: string,
    controlEndpoint: string,
    private readonly site: Site,
  ) {
    this.#connection = new Connection(controlEndpoint, workerId);
    this.#control = this.#connection.open(BeamFnControl.method.control);
    // No answer waits for another: Flink opens the bundles of all stages at once.
    this.#control.on('data', (request: InstructionRequest) => void this.#answer(request));
    // Engines end the stream with an error as readily as without, so the two are not told apart.
    const hungUp = new Promise((resolve) => this.#control.on('error', resolve).on('end', resolve));
    this.ended = hungUp.then(() => this.#clearUp());
  }

  stop(): Promise<void> {
    this.#control.cancel();
    return this.ended;
  }

  async #answer({ instructionId, request }: InstructionRequest): Promise<void> {
    try {
      if (request.case === undefined) throw new Error('A Headgate worker has no such instruction.');
      if (request.case === 'register') {
        for (const each of request.value.processBundleDescriptor)
          this.#plans.set(each.id, planOf(each));
      } else if (request.case === 'processBundle') {
        await this.#process(
          instructionId,
          await this.#planOf(request.value.processBundleDescriptorId),
        );
      }
      // To a request for metrics, progress or a split, an empty answer means that there is none.
      this.#control.write({ instructionId, response: { case: request.case, value: {} } });
    } catch (error) {
      this.#control.write({ instructionId, error: messageOf(error) });
    }
  }

  async #planOf(id: string): Promise<BundlePlan> {
    const request = { processBundleDescriptorId: id };
    const plan =
      this.#plans.get(id) ??
      planOf(await this.#connection.call(BeamFnControl.method.getProcessBundleDescriptor, request));
    this.#plans.set(id, plan);
    return plan;
  }

  async #process(instructionId: string, plan: BundlePlan): Promise<void> {
    if (this.#isOver) return;
    const stream = this.#streamTo(plan.dataEndpoint);
    const assignment = await this.site.join(plan.folder, this);
    const over = new AbortController();
    const signal = AbortSignal.any([over.signal, stream.closed, assignment.signal]);
    const bundle = new Bundle(instructionId, plan, stream, signal);
    try {
      await unlessAborted(signal, runNode(assignment.node(plan.node), bundle, assignment));
      await unlessAborted(signal, bundle.finish());
    } catch (error) {
      if (!signal.aborted) assignment.reporter.failed(error);
      throw error;
    } finally {
      over.abort();
      // The submitter must have a bundle's log and its error before the engine can end the job.
      await assignment.reporter.flush();
    }
  }

  #streamTo(address: string): DataStream {
    let stream = this.#streams.get(address);
    if (!stream || stream.closed.aborted) stream = new DataStream(address, this.workerId);
    this.#streams.set(address, stream);
    return stream;
  }

  async #clearUp(): Promise<void> {
    this.#isOver = true;
    this.#control.cancel();
    this.#connection.close();
    for (const stream of this.#streams.values()) stream.close();
    await this.site.leave(this);
  }
}
