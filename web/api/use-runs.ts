import { EventSourceParserStream } from 'eventsource-parser/stream';
import { useEffect, useState } from 'preact/hooks';
import { ApiError, path, request, toApiError } from './request.js';
import { hasEnded, type Run } from './types.js';
import { RETRY_MS, useList, useVisible, type List, type Resource } from './use-resource.js';

interface RunFilter {
  readonly pipeline?: string;
  readonly state?: string;
}

/** Newest first, and kept up to date. */
export function useRuns({ pipeline, state }: RunFilter, limit: number): List<Run> {
  const query = new URLSearchParams({ limit: String(limit) });
  if (pipeline) query.set('pipeline', pipeline);
  if (state) query.set('state', state);
  return useList<Run>(`/runs?${query.toString()}`, 'runs', {
    refresh: (runs) => (runs.every(hasEnded) ? 10_000 : 2000),
  });
}

/** Reads the stream with fetch, since an `EventSource` cannot send a token. */
async function* changesOf(id: string, signal: AbortSignal): AsyncGenerator<Run> {
  const { body } = await request(path`/runs/${id}/events`, { signal });
  if (!body) throw new ApiError(0, 'The service sent no events.');
  const text = body.pipeThrough(new TextDecoderStream());
  const events = text.pipeThrough(new EventSourceParserStream()).getReader();
  for (let next = await events.read(); !next.done; next = await events.read()) {
    if (next.value.event === 'run') yield JSON.parse(next.value.data) as Run;
  }
}

/** Follows a run until it ends. `follow` starts again, for a run that has been retried. */
export function useLiveRun(id: string): Resource<Run> & { follow: () => void } {
  const [resource, setResource] = useState<Resource<Run>>({});
  const [connection, setConnection] = useState(0);
  const follow = () => setConnection((count) => count + 1);
  const visible = useVisible();

  useEffect(() => {
    if (!visible) return;
    const controller = new AbortController();
    let timer: number | undefined;

    async function listen() {
      try {
        for await (const run of changesOf(id, controller.signal)) {
          setResource({ data: run });
          if (hasEnded(run)) return;
        }
      } catch (thrown) {
        if (controller.signal.aborted) return;
        const error = toApiError(thrown);
        setResource(({ data }) => ({ data, error }));
        if (!error.mayPass) return;
      }
      // A proxy's time limit or a restart can end the stream before the run.
      timer = window.setTimeout(follow, RETRY_MS);
    }

    void listen();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [id, connection, visible]);
  return { ...resource, follow };
}
