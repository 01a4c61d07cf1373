import type { Block } from '../../../engine/host.js';
import { START } from '../job/nodes.js';
import type { DataStream } from './data-stream.js';
import type { BundlePlan } from './descriptor.js';
import { elementOf, readGroups, type Group } from './wire.js';

const MESSAGE_BYTES = 1 << 20;

/** The input and output of one of the engine's bundles. */
export class Bundle {
  #header: Uint8Array = new Uint8Array();
  readonly #unsent = new Map<string, Uint8Array[]>();
  #unsentBytes = 0;

  constructor(
    private readonly instructionId: string,
    private readonly plan: BundlePlan,
    private readonly stream: DataStream,
    /** Aborted once the engine can have no more use for the bundle's output. */
    readonly signal: AbortSignal,
  ) {}

  async *groups(): AsyncGenerator<Group> {
    for await (const data of this.stream.receive(this.instructionId)) {
      for (const group of readGroups(data, this.plan.node === START)) {
        this.#header = group.header;
        yield group;
      }
    }
  }

  async emit(node: string, key: number, block: Block): Promise<void> {
    const sinks = this.plan.sinks.get(node);
    if (!sinks) throw new Error(`The engine gave ${this.plan.node} no way to reach ${node}.`);
    for (const sink of sinks) {
      const pieces = this.#unsent.get(sink) ?? [];
      pieces.push(...elementOf(this.#header, key, block));
      this.#unsent.set(sink, pieces);
      this.#unsentBytes += block.length;
    }
    if (this.#unsentBytes >= MESSAGE_BYTES) await this.#flush();
  }

  async finish(): Promise<void> {
    await this.#flush();
    const sinks = new Set([...this.plan.sinks.values()].flat());
    await this.#send(
      [...sinks].map((sink) => [sink, []]),
      true,
    );
  }

  /** Only whole elements: the protocol allows a cut inside one, but no engine copes with it. */
  #flush(): Promise<void> {
    const unsent = [...this.#unsent];
    this.#unsent.clear();
    this.#unsentBytes = 0;
    return this.#send(unsent, false);
  }

  async #send(bySink: [string, Uint8Array[]][], isLast: boolean): Promise<void> {
    this.signal.throwIfAborted();
    if (bySink.length === 0) return;
    const { instructionId } = this;
    await this.stream.send(
      bySink.map(([transformId, pieces]) => ({
        instructionId,
        transformId,
        data: Buffer.concat(pieces),
        isLast,
      })),
    );
  }
}
