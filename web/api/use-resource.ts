import { useEffect, useState } from 'preact/hooks';
import { get, toApiError, type ApiError } from './request.js';

export const RETRY_MS = 3000;

export interface Resource<T> {
  /** The last answer. It stays while a newer one is on its way, or has failed. */
  readonly data?: T;
  readonly error?: ApiError;
}

/** When to ask again, in milliseconds, given the last answer. */
type Refresh<T> = (data: T) => number | undefined;

/** A hidden tab asks for nothing: a browser allows only six connections to one host. */
export function useVisible(): boolean {
  const [visible, setVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = () => setVisible(!document.hidden);
    document.addEventListener('visibilitychange', update);
    return () => document.removeEventListener('visibilitychange', update);
  }, []);
  return visible;
}

/** Loads now, whenever one of `inputs` changes, and after a failure that may pass. */
export function useResource<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: readonly unknown[],
  refresh?: Refresh<T>,
): Resource<T> {
  const [resource, setResource] = useState<Resource<T>>({});
  const visible = useVisible();

  useEffect(() => {
    if (!visible) return;
    const controller = new AbortController();
    let timer: number | undefined;

    async function ask() {
      const { data, error }: Resource<T> = await load(controller.signal).then(
        (data) => ({ data }),
        (thrown: unknown) => ({ error: toApiError(thrown) }),
      );
      if (controller.signal.aborted) return;
      setResource((last) => ({ data: data ?? last.data, error }));
      const delay = data === undefined ? error?.mayPass && RETRY_MS : refresh?.(data);
      if (delay) timer = window.setTimeout(() => void ask(), delay);
    }

    void ask();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [visible, ...inputs]);
  return resource;
}

export interface List<T> extends Resource<readonly T[]> {
  /** Absent at the end of the list. */
  readonly showMore?: () => void;
}

/** A paged list. Every page is read again each time, so that a list that grows shows no gap. */
export function useList<T>(
  path: string,
  field: 'runs' | 'logs' | 'rejects',
  { inputs = [], refresh }: { inputs?: readonly unknown[]; refresh?: Refresh<readonly T[]> } = {},
): List<T> {
  type Page = Record<typeof field, T[]> & { nextCursor: string | null };
  const [pageCount, setPageCount] = useState(1);

  async function load(signal: AbortSignal) {
    let page = await get<Page>(path, signal);
    const items = page[field];
    for (let read = 1; read < pageCount && page.nextCursor !== null; read++) {
      page = await get<Page>(`${path}&cursor=${encodeURIComponent(page.nextCursor)}`, signal);
      items.push(...page[field]);
    }
    return { items, hasMore: page.nextCursor !== null };
  }

  const { data, error } = useResource(load, [path, pageCount, ...inputs], ({ items }) =>
    refresh?.(items),
  );
  const showMore = data?.hasMore ? () => setPageCount(pageCount + 1) : undefined;
  return { data: data?.items, error, showMore };
}
