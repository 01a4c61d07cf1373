import { planStages, sideInputsOf, type Stage } from '../../engine/stages.js';
import { emptyTally, sumTallies, type Tally } from '../../engine/tally.js';
import { HeadgateError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Json } from '../../model/json.js';
import type { StagedFile } from '../../model/sink.js';
import type { Split } from '../../model/source.js';
import type { JobObserver, JobResult } from '../runner.js';
import { partitionCount, ShuffleIndex } from './shuffle-index.js';
import type { BundleOutcome, BundleTask, Workers } from './tasks.js';

export interface CoordinatorOptions {
  readonly threads: number;
  readonly triesPerBundle: number;
}

/** What a user's function throws may be a passing fault. Headgate's own errors say whether they are. */
function isWorthRetrying(error: unknown): error is HeadgateError {
  return error instanceof HeadgateError && (error.retryable || error.code === 'step_failed');
}

/** Takes one job through its stages. Only a bundle that succeeds leaves anything in its results. */
export class Coordinator {
  readonly #stages: readonly Stage[];
  readonly #splits = new Map<Stage, Split<unknown>>();
  readonly #started = new Map<Stage, Promise<void>>();
  readonly #index = new ShuffleIndex();
  readonly #staged = new Map<string, StagedFile[]>();
  readonly #underWay = new Map<string, Tally>();
  #done = emptyTally();

  constructor(
    graph: Graph,
    private readonly workers: Workers,
    private readonly observer: Omit<JobObserver, 'submitted'>,
    private readonly options: CoordinatorOptions,
  ) {
    this.#stages = planStages(graph);
  }

  async run(): Promise<JobResult> {
    // Every source is split first: a missing input fails at once, and the shuffles can be sized.
    const cursors: Record<string, Json> = {};
    await Promise.all(
      this.#stages.map(async (stage) => {
        if (stage.root.kind !== 'read') return;
        const split = await this.workers.run({ kind: 'split', stage: stage.id });
        this.#splits.set(stage, split);
        const name = stage.root.source.cursor;
        if (name !== undefined && split.cursor !== undefined) cursors[name] = split.cursor;
      }),
    );
    await Promise.all(this.#stages.map((stage) => this.#finished(stage)));
    return { tally: this.#done, staged: Object.fromEntries(this.#staged), cursors };
  }

  #finished(stage: Stage): Promise<void> {
    const running = this.#started.get(stage) ?? this.#runStage(stage);
    this.#started.set(stage, running);
    return running;
  }

  async #runStage(stage: Stage): Promise<void> {
    await Promise.all([...stage.after].map((earlier) => this.#finished(earlier)));
    const { threads } = this.options;
    const inputs =
      this.#splits.get(stage)?.parts.map((part) => ({ part })) ??
      this.#index.bundlesOf(stage, threads).map((partitions) => ({ partitions }));
    const inputBytes = [...this.#splits.values()].map((split) => split.bytes);
    const shared = {
      kind: 'bundle',
      stage: stage.id,
      partitions: partitionCount(inputBytes, threads),
      sideInputs: new Map(
        sideInputsOf(stage).map((view) => [view, this.#index.partitionsOf(view).flat()]),
      ),
    } as const;

    // A lane takes its next bundle only once the last one's rejects are stored, which bounds them.
    const remaining = inputs.entries();
    const lane = async () => {
      for (const [number, input] of remaining) {
        const bundleId = `${stage.id}-${String(number).padStart(5, '0')}`;
        await this.#accept(await this.#runBundle({ ...shared, input, bundleId }));
      }
    };
    await Promise.all(Array.from({ length: threads }, lane));
  }

  async #runBundle(task: BundleTask): Promise<BundleOutcome> {
    for (let tries = 1; ; tries++) {
      const bundleId = `${task.bundleId}-${tries}`;
      try {
        return await this.workers.run({ ...task, bundleId }, (tally) => {
          this.#underWay.set(bundleId, tally);
          this.#report();
        });
      } catch (error) {
        if (tries >= this.options.triesPerBundle || !isWorthRetrying(error)) throw error;
        this.observer.log('warn', `Retrying a bundle. ${error.message}`, error.step);
      } finally {
        this.#underWay.delete(bundleId);
      }
    }
  }

  async #accept({ tally, blocks, staged, rejects }: BundleOutcome): Promise<void> {
    this.#done = sumTallies([this.#done, tally]);
    this.#index.add(blocks);
    for (const { step, file } of staged) {
      const files = this.#staged.get(step) ?? [];
      files.push(file);
      this.#staged.set(step, files);
    }
    this.#report();
    if (rejects.length > 0) await this.observer.rejects(rejects);
  }

  #report(): void {
    this.observer.progress(sumTallies([this.#done, ...this.#underWay.values()]));
  }
}
