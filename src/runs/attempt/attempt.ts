import { setMaxListeners } from 'node:events';
import { HeadgateError, toFailure } from '../../model/errors.js';
import { Alarm } from '../alarm.js';
import { backoffFrom } from '../state/backoff.js';
import { clip } from './chunks.js';
import type { Instance } from '../instance.js';
import { Journal } from './journal.js';
import type { RunRecord } from '../state/record.js';
import { isPassing } from '../refusal.js';
import type { RunError } from '../schemas.js';
import { amend, fail, fenced, runError, type Transition } from '../state/transitions.js';

const MAX_MESSAGE = 4000;

/** One turn at one run: it keeps the lease alive, and fences every write. */
export class Attempt {
  readonly instance: Instance;
  /** As it was claimed. */
  readonly run: RunRecord;
  readonly journal: Journal;
  /** Whether a remote job was submitted, and so is stopped by this attempt's signal. */
  followsRemote = false;
  readonly #work = new AbortController();
  readonly #tenure = new AbortController();

  constructor(instance: Instance, run: RunRecord) {
    this.instance = instance;
    this.run = run;
    this.journal = new Journal(instance, run);
    setMaxListeners(0, this.#work.signal);
    instance.background.start('keep a lease', () => this.#heartbeat(), { runId: run.id });
  }

  /** Aborted when the work must stop. */
  get signal(): AbortSignal {
    return this.#work.signal;
  }

  /** The run is no longer this attempt's to change. */
  get isOver(): boolean {
    return this.#tenure.signal.aborted;
  }

  /** Stops the work. The attempt then fails with this reason. */
  interrupt(reason: HeadgateError): void {
    this.#work.abort(reason);
  }

  letGo(): void {
    this.#tenure.abort();
    this.interrupt(new HeadgateError('attempt_over', 'The attempt no longer has its run.'));
  }

  /** Throws if the run has been cancelled or taken over. */
  async write(transition: Transition): Promise<RunRecord> {
    const { after } = await this.patiently(() =>
      this.instance.ledger.apply(this.run.id, fenced(this.run.attempt, transition)),
    );
    if (after) return after.run;
    this.letGo();
    throw this.signal.reason;
  }

  /** Sits out an outage of the store: giving up would lose finished work, and gain nothing. */
  async patiently<T>(call: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await call();
      } catch (error) {
        if (!isPassing(error) || this.isOver) throw error;
      }
      await new Alarm().sleep(this.instance.store.pollMillis, this.#tenure.signal);
    }
  }

  /** Stores the log and the rejects. Do it before the run ends, so that waiters find them. */
  flush(): Promise<void> {
    return this.patiently(() => this.journal.flush());
  }

  /** Puts an error in the log, and gives its form on the run. */
  async report(thrown: unknown): Promise<RunError> {
    const { code, message, step, stack } = toFailure(thrown);
    this.journal.note('error', message, step);
    if (stack !== undefined) this.journal.note('debug', stack, step);
    await this.flush();
    return runError(code, clip(message, MAX_MESSAGE), step);
  }

  /** Ends or requeues the run, unless it has been cancelled or taken over. */
  async fail(thrown: unknown): Promise<void> {
    const cause: unknown = this.signal.aborted ? this.signal.reason : thrown;
    const backoff = backoffFrom(this.instance.config.retrySeconds);
    try {
      if (this.isOver) return;
      await this.write(fail(await this.report(cause), toFailure(cause).retryable, backoff));
    } catch (error) {
      if (!this.isOver) throw error;
    }
  }

  /** Each beat stores the counts and the log, and notices a cancel on another instance. */
  async #heartbeat(): Promise<void> {
    const { leases, log } = this.instance;
    const alarm = new Alarm();
    for (;;) {
      await alarm.sleep(Math.min(1000, leases.millis / 4), this.#tenure.signal);
      try {
        if (this.isOver) return;
        await this.write((snapshot) =>
          leases.needsRenewal(snapshot.run.lease)
            ? amend(snapshot, { lease: leases.fresh() })
            : snapshot,
        );
        await this.journal.flush();
      } catch (error) {
        log.debug({ runId: this.run.id }, toFailure(error).message);
      }
    }
  }
}
