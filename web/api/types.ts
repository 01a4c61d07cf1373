// The answers of the HTTP API, as far as the console reads them.
import type { Run } from '../../src/client/index.js';

export type { Run };
export type RunState = Run['state'];
export type Step = Run['steps'][number];
export type PlannedStep = Omit<Step, 'in' | 'out' | 'rejected' | 'millis'>;

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
}

export interface Pipeline {
  readonly name: string;
  readonly description: string;
  readonly params: JsonSchema;
  readonly options: Run['options'];
  readonly graph: readonly PlannedStep[] | null;
}

export interface LogEntry {
  readonly time: string;
  readonly level: string;
  readonly attempt: number;
  readonly step: string | null;
  readonly message: string;
}

export interface Reject {
  readonly step: string;
  readonly source: string | null;
  readonly reason: string;
  readonly row: string;
}

export interface Preview {
  readonly columns: readonly string[];
  readonly rows: readonly Readonly<Record<string, unknown>>[];
}

export interface Cursor {
  readonly name: string;
  readonly value: unknown;
  readonly pipeline: string;
  readonly runId: string;
  readonly updatedAt: string;
}

export interface Issue {
  readonly path: string;
  readonly message: string;
}

export const hasEnded = ({ state }: Run): boolean => state !== 'queued' && state !== 'running';
