import type { SourceBatch } from '../../../model/source.js';

/** Why some text is no value of the wanted type. Returned, not thrown, as throwing is slow. */
export class Unfit {
  constructor(readonly reason: string) {}
}

/** Gathers the elements and rejects of one block, each with the line it started on. */
export class BatchBuilder<T> {
  readonly #values: T[] = [];
  readonly #lines: number[] = [];
  readonly #rejects: { line: number; reason: string; row: string }[] = [];

  constructor(private readonly origin: (line: number) => Promise<string>) {}

  add(line: number, value: T): void {
    this.#values.push(value);
    this.#lines.push(line);
  }

  reject(line: number, reason: string, row: string): void {
    this.#rejects.push({ line, reason, row });
  }

  /** Adds or rejects what a parser made of a row. Undefined stands for a row that means nothing. */
  take(line: number, parsed: T | Unfit | undefined, row: string): void {
    if (parsed instanceof Unfit) this.reject(line, parsed.reason, row);
    else if (parsed !== undefined) this.add(line, parsed);
  }

  async finish(): Promise<SourceBatch<T>> {
    const rejects = [];
    for (const { line, reason, row } of this.#rejects) {
      rejects.push({ source: await this.origin(line), reason, row });
    }
    const origin = (index: number) => this.origin(this.#lines[index] ?? 0);
    return { values: this.#values, origin, rejects };
  }
}
