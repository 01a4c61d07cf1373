import type { Resource, RunContext } from './context.js';

export interface StagedFile {
  /** An absolute path or `gs://` URL under the attempt's staging folder. */
  readonly location: string;
  readonly rows: number;
}

/** What a commit wrote. */
export interface Output {
  /** Such as `duckdb`, `bigquery` or `files`. */
  readonly kind: string;
  readonly target: string;
  readonly rows: number;
}

/** Stages the rows of one bundle. */
export interface SinkWriter<in T> {
  /** The next batch is not read until this settles, so a slow sink slows its source. */
  readonly write: (
    rows: readonly T[],
    reject: (index: number, reason: string) => void,
  ) => void | Promise<void>;
  close(): Promise<readonly StagedFile[]>;
  /** The bundle failed: let go of what is open. Its files go with the staging folder. */
  abort(): void | Promise<void>;
}

/** The intent to publish staged files. It is stored before it is acted on. */
export interface Commit<Plan> {
  /** Letters, digits, `_` and `-`. The same on every try of this commit, and unique to it. */
  readonly id: string;
  readonly plan: Plan;
  /** Empty when no row arrived. */
  readonly files: readonly StagedFile[];
}

/** Where elements go. Workers only stage; the service commits. Making one does no I/O. */
export interface Sink<in T, Plan = unknown> {
  /** One line for people, such as `table Books.counts`. Never a secret. */
  readonly description: string;
  readonly resources?: readonly Resource[];
  /** Asks for the rows to be dealt to at most this many bundles. */
  readonly shards?: number;
  /** Runs in the service before any bundle. The plan is plain JSON, and must hold no secret. */
  prepare(context: RunContext): Promise<Plan>;
  /**
   * Called at a bundle's first row. `stem` is a location that no other bundle uses; add a suffix.
   * Its folder may not exist yet.
   */
  open(plan: Plan, stem: string, context: RunContext): SinkWriter<T> | Promise<SinkWriter<T>>;
  /**
   * Publishes the files. It takes effect once per `commit.id`: a crash makes another instance call
   * it again, perhaps while the first is only paused and will go on later.
   * A retryable error means "outcome unknown, ask again"; any other means "it did not happen".
   */
  commit(commit: Commit<Plan>, context: RunContext): Promise<Output>;
}
