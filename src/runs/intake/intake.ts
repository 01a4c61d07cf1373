import { messageOf, toFailure } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { JsonObject } from '../../model/json.js';
import { buildGraph } from '../../model/pipeline.js';
import { checkAccess, checkOptions } from './access.js';
import { clip } from '../attempt/chunks.js';
import { digest } from '../digest.js';
import { isPlainObject, parseFields, unstorable } from './fields.js';
import { gatesFor } from '../state/gates.js';
import type { Instance } from '../instance.js';
import { requestedOptionsSchema, resolveOptions, type Options } from '../options.js';
import { settleOverlap } from './overlap.js';
import type { QueueLength } from './queue-length.js';
import { newRun, toRun, type RunRecord } from '../state/record.js';
import { Refusal } from '../refusal.js';
import type { Registered } from '../registry.js';
import type { Trigger } from '../schemas.js';
import type { Triggered, TriggerRequest } from '../service.js';
import { runError } from '../state/transitions.js';

const MAX_TRIGGER_TEXT = 2000;

function keyOf({ kind, key }: Trigger, pipeline: string): string | null {
  return key === null ? null : digest([kind, kind === 'http' ? null : pipeline, key]);
}

function clipped({ kind, origin, key }: Trigger): Trigger {
  return {
    kind,
    origin: origin && clip(origin, MAX_TRIGGER_TEXT),
    key: key && clip(key, MAX_TRIGGER_TEXT),
  };
}

function optionsFor(
  { ref, options, pipeline }: Registered,
  instance: Instance,
  request: TriggerRequest,
): { sent: JsonObject; options: Options } {
  if (request.options === undefined && request.textOptions === undefined)
    return { sent: {}, options };
  const { sent, parsed } = parseFields(
    'option',
    requestedOptionsSchema,
    request.options,
    request.textOptions,
  );
  return {
    sent,
    options: resolveOptions(ref.name, instance.config.options, { ...pipeline.options }, parsed),
  };
}

/** Turns triggers into stored runs. */
export class Intake {
  readonly #instance: Instance;
  readonly #queue: QueueLength;
  readonly #pins: boolean;

  /** With `pins`, the runs are kept for this process. */
  constructor(instance: Instance, queue: QueueLength, pins: boolean) {
    this.#instance = instance;
    this.#queue = queue;
    this.#pins = pins;
  }

  async trigger(request: TriggerRequest): Promise<Triggered> {
    const { config, registry, leases } = this.#instance;
    const entry = registry.get(request.pipeline ?? config.defaultPipeline);
    const pipeline = entry.ref.name;
    const { sent, parsed } = parseFields(
      'param',
      entry.pipeline.params,
      request.params,
      request.textParams,
    );
    const { sent: sentOptions, options } = optionsFor(entry, this.#instance, request);
    const key = keyOf(request.trigger, pipeline);
    const accepted = {
      pipeline,
      params: parsed as JsonObject,
      given: Object.keys(sent),
      options,
      trigger: clipped(request.trigger),
      dedupe: key === null ? null : { key, request: digest([pipeline, sent, sentOptions]) },
    };

    let graph: Graph;
    try {
      graph = buildGraph(entry.pipeline, accepted.params);
    } catch (error) {
      if (accepted.given.length === 0) return this.#storeFailed(newRun(accepted), error);
      const issues = [{ path: 'params', message: messageOf(error) }];
      throw new Refusal('invalid_params', messageOf(error), { issues, cause: error });
    }
    await checkOptions(config, entry, accepted);
    await checkAccess(config, entry, accepted, graph);

    const run = { ...newRun(accepted), gates: gatesFor(pipeline, options, graph) };
    return this.#enqueue(this.#pins ? { ...run, pinned: true, lease: leases.fresh() } : run);
  }

  recordFailure(request: TriggerRequest, error: unknown): Promise<Triggered> {
    const { config } = this.#instance;
    const pipeline = (request.pipeline ?? config.defaultPipeline)
      .slice(0, 100)
      .replace(/[^\w.-]/g, '_');
    const { params } = request;
    const key = keyOf(request.trigger, pipeline);
    const run = newRun({
      pipeline,
      params: isPlainObject(params) && !unstorable('param', params) ? (params as JsonObject) : {},
      given: null,
      options: resolveOptions(pipeline, config.options),
      trigger: clipped(request.trigger),
      dedupe: key === null ? null : { key, request: '' },
    });
    return this.#storeFailed(run, error);
  }

  async #storeFailed(run: RunRecord, thrown: unknown): Promise<Triggered> {
    const { code, message, step } = toFailure(thrown);
    const error = runError(code, clip(message, MAX_TRIGGER_TEXT), step);
    const failed = {
      ...run,
      state: 'failed',
      given: null,
      finishedAt: run.createdAt,
      error,
    } as const;
    return answer(run, await this.#instance.ledger.insert(failed));
  }

  async #enqueue(run: RunRecord): Promise<Triggered> {
    const { ledger, store, config } = this.#instance;
    const insert = () => ledger.insert(run);
    const stored = await (run.pinned ? insert() : this.#queue.admit(insert));
    if (stored)
      return answer(
        run,
        stored.id === run.id ? await settleOverlap(this.#instance, stored) : stored,
      );

    // A delivery that has its run already needs no room.
    const earlier = run.dedupe && (await store.findByKey(run.dedupe.key));
    if (!earlier) {
      throw new Refusal(
        'queue_full',
        `The queue is full: it holds ${config.maxQueued} runs (HEADGATE_MAX_QUEUED).`,
      );
    }
    ledger.emit({ type: 'duplicate', run: earlier });
    return answer(run, earlier);
  }
}

function answer(wanted: RunRecord, stored: RunRecord): Triggered {
  if (wanted.trigger.kind === 'http' && stored.dedupe?.request !== wanted.dedupe?.request) {
    const message = `This idempotency key was first used for run ${stored.id}, with another pipeline, other params or other options.`;
    throw new Refusal('key_reused', message);
  }
  return { run: toRun(stored), created: stored.id === wanted.id };
}
