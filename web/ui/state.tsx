import type { RunState } from '../api/types.js';
import { capitalized } from '../format.js';
import { Icon } from './icon.js';

export function State({ state }: { state: RunState }) {
  return (
    <span class={`state ${state}`}>
      <Icon name={state} />
      {capitalized(state)}
    </span>
  );
}
