// The place in the console is kept in the query. Unlike a path, that needs no route and works under
// any prefix; unlike a fragment, it reaches a sign-in proxy, which can then return to it.
import { useEffect, useState } from 'preact/hooks';

export interface Place {
  /** `runs` or `cursors`. Without it, `run` or `pipeline` says what is shown. */
  readonly view?: string;
  readonly pipeline?: string;
  readonly state?: string;
  readonly run?: string;
  readonly tab?: string;
  /** The run whose params fill the form. */
  readonly from?: string;
}

export function linkTo(place: Place): string {
  const given = (Object.entries(place) as [string, string][]).filter(([, value]) => value);
  return given.length === 0 ? location.pathname : `?${new URLSearchParams(given).toString()}`;
}

export function navigate(href: string): void {
  history.pushState(null, '', href);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Takes over plain clicks on links within the console. */
function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  if (link?.origin !== location.origin || link.pathname !== location.pathname) return;
  if (link.hash || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  navigate(link.href);
}

export function usePlace(): Place {
  const [query, setQuery] = useState(location.search);
  useEffect(() => {
    const update = () => setQuery(location.search);
    addEventListener('popstate', update);
    addEventListener('click', followLink);
    return () => {
      removeEventListener('popstate', update);
      removeEventListener('click', followLink);
    };
  }, []);
  return Object.fromEntries(new URLSearchParams(query));
}
