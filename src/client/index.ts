// A client for the HTTP API. It imports types alone, so it runs wherever `fetch` does.
import type { z } from 'zod';
import type { Pipeline, PipelineOptions } from '../model/pipeline.js';
import type { Issue } from '../runs/refusal.js';
import type { Run } from '../runs/schemas.js';

export type { Run };

export interface ClientOptions {
  /** Where the service is, with its prefix if it is mounted under one. */
  readonly url: string | URL;
  /** A bearer token, or a function that gives a current one for each request. */
  readonly token?: string | (() => string | Promise<string>);
  /** How often a request is sent while the service is unreachable or busy. By default 6 times. */
  readonly maxAttempts?: number;
}

interface Abortable {
  /** Stops the asking. A run that has been triggered goes on. */
  readonly signal?: AbortSignal;
}

export interface RunRequest<P extends Pipeline = Pipeline> extends Abortable {
  readonly params?: z.input<P['params']>;
  readonly options?: PipelineOptions;
  /** The same key again gives the first run. By default each call has a new one. */
  readonly idempotencyKey?: string;
}

interface Problem {
  readonly code?: string;
  readonly detail?: string;
  readonly issues?: readonly Issue[];
  readonly status?: number;
  readonly run?: Run;
}

/** A request that was refused, or a run that did not succeed. */
export class HeadgateClientError extends Error {
  override readonly name = 'HeadgateClientError';
  /** Such as `invalid_params`, `run_failed` or `unreachable`. */
  readonly code: string;
  readonly status: number | undefined;
  readonly issues: readonly Issue[];
  readonly run: Run | undefined;

  /** @internal */
  constructor({ code = 'http_error', detail, issues = [], status, run }: Problem, cause?: unknown) {
    super(detail, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.issues = issues;
    this.run = run;
  }
}

/** Shorter than the patience of common proxies. */
const POLL_SECONDS = 25;
const PASSING_STATUSES = [429, 502, 503, 504];

function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
  });
}

/** A proxy in front of the service answers in its own way. */
async function refusalIn(response: Response): Promise<HeadgateClientError> {
  const { status, url, headers } = response;
  const text = await response.text();
  const problem = headers.get('content-type')?.startsWith('application/problem+json')
    ? (JSON.parse(text) as Problem)
    : { detail: `${url} answered ${status}: ${text.slice(0, 200)}` };
  return new HeadgateClientError({ ...problem, status });
}

export class HeadgateClient {
  readonly #base: string;
  readonly #options: ClientOptions;

  constructor(options: ClientOptions) {
    this.#base = `${new URL(options.url).href.replace(/\/$/, '')}/services/v1`;
    this.#options = options;
  }

  /** Starts a run and waits for it. Throws unless it succeeds. */
  async run<P extends Pipeline>(pipeline: P['name'], request: RunRequest<P> = {}): Promise<Run> {
    const { id } = await this.trigger(pipeline, request);
    const run = await this.wait(id, request);
    if (run.state === 'succeeded') return run;
    throw new HeadgateClientError({ code: `run_${run.state}`, detail: run.error?.message, run });
  }

  /** Starts a run, and gives it as soon as it is stored. */
  trigger<P extends Pipeline>(pipeline: P['name'], request: RunRequest<P> = {}): Promise<Run> {
    const { params, options, signal, idempotencyKey = crypto.randomUUID() } = request;
    return this.#send(`/pipelines/${encodeURIComponent(pipeline)}/runs`, {
      method: 'POST',
      // With a key, a request whose answer was lost is safe to send again.
      headers: { 'content-type': 'application/json', 'idempotency-key': idempotencyKey },
      body: JSON.stringify({ params, options }),
      signal,
    });
  }

  /** Gives a run once it has ended, however it ended. */
  async wait(id: string, { signal }: Abortable = {}): Promise<Run> {
    for (;;) {
      const run = await this.#send(`/runs/${encodeURIComponent(id)}?wait=${POLL_SECONDS}`, {
        signal,
      });
      if (run.state !== 'queued' && run.state !== 'running') return run;
    }
  }

  cancel(id: string, { signal }: Abortable = {}): Promise<Run> {
    return this.#send(`/runs/${encodeURIComponent(id)}/cancel`, { method: 'POST', signal });
  }

  async #send(path: string, init: RequestInit & Abortable): Promise<Run> {
    const { token, maxAttempts = 6 } = this.#options;
    for (let attempt = 1; ; attempt++) {
      const headers = new Headers(init.headers);
      if (token)
        headers.set('authorization', `Bearer ${typeof token === 'string' ? token : await token()}`);

      let failure: HeadgateClientError;
      let delay = 250 * 2 ** attempt * (0.5 + Math.random() / 2);
      try {
        const response = await fetch(this.#base + path, { ...init, headers });
        if (response.ok) return (await response.json()) as Run;
        failure = await refusalIn(response);
        delay = Number(response.headers.get('retry-after')) * 1000 || delay;
      } catch (cause) {
        init.signal?.throwIfAborted();
        const detail = `No usable answer came from ${this.#base}.`;
        failure = new HeadgateClientError({ code: 'unreachable', detail }, cause);
      }
      const mayPass = failure.status === undefined || PASSING_STATUSES.includes(failure.status);
      if (!mayPass || attempt >= maxAttempts) throw failure;
      await pause(Math.min(delay, 60_000), init.signal);
    }
  }
}
