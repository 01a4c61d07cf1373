import { Thread } from './thread.js';

/** How long a thread beyond the pool's size stays warm. */
const SPARE_IDLE_MS = 60_000;

/** Warm threads, lent to one job at a time. */
export class ThreadPool {
  #idle: Thread[] = [];
  readonly #lent = new Set<Thread>();
  #keepWarm = false;
  #trimming: NodeJS.Timeout | undefined;

  constructor(
    readonly size: number,
    private readonly heapMb: number,
  ) {}

  /** Starts the threads now, and from now on replaces those that die. */
  warm(): void {
    this.#keepWarm = true;
    while (this.#idle.length + this.#lent.size < this.size)
      this.#idle.unshift(new Thread(this.heapMb));
  }

  get hasFreeCore(): boolean {
    return this.#lent.size < this.size;
  }

  /** Never waits, so that a job that hogs every core, or hangs, cannot keep another from starting. */
  borrow(): Thread {
    this.#idle = this.#idle.filter((thread) => thread.isAlive);
    const thread = this.#idle.pop() ?? new Thread(this.heapMb);
    this.#lent.add(thread);
    return thread;
  }

  giveBack(thread: Thread): void {
    if (!this.#lent.delete(thread)) return;
    if (thread.isAlive) this.#idle.push(thread);
    else if (this.#keepWarm) this.warm();
    if (this.#idle.length > this.size) {
      clearTimeout(this.#trimming);
      this.#trimming = setTimeout(() => this.#trim(), SPARE_IDLE_MS).unref();
    }
  }

  #trim(): void {
    for (const thread of this.#idle.splice(0, this.#idle.length - this.size))
      void thread.terminate();
  }

  async close(): Promise<void> {
    this.#keepWarm = false;
    clearTimeout(this.#trimming);
    const threads = [...this.#idle.splice(0), ...this.#lent];
    this.#lent.clear();
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
