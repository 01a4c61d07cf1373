import { useState } from 'preact/hooks';
import { toApiError, type ApiError } from './request.js';

interface Action {
  readonly busy: boolean;
  readonly error?: ApiError;
  /** Does nothing while an earlier call is under way, so a double click sends one request. */
  readonly perform: (work: () => Promise<void>) => void;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'perform'>>({ busy: false });
  function perform(work: () => Promise<void>) {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (thrown: unknown) => setState({ busy: false, error: toApiError(thrown) }),
    );
  }
  return { ...state, perform };
}
