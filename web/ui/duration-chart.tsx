import type { Run } from '../api/types.js';
import { capitalized, duration, elapsed } from '../format.js';
import { linkTo } from '../navigation.js';
import { fullTime } from './time.js';

/** How many runs a chart has room for. */
export const CHARTED_RUNS = 24;

/** A bar for each run, with the newest on the right. The keyboard reaches runs through tables. */
export function DurationChart({ runs }: { runs: readonly Run[] }) {
  const now = Date.now();
  const bars = runs.slice(0, CHARTED_RUNS).map((run) => ({ run, millis: elapsed(run, now) ?? 0 }));
  const longest = Math.max(...bars.map(({ millis }) => millis), 1);
  return (
    <div class="chart" role="group" aria-label="Durations of the last runs">
      <div class="bars" style={{ '--slots': CHARTED_RUNS }}>
        {bars.map(({ run, millis }) => (
          <a
            key={run.id}
            class={run.state}
            href={linkTo({ run: run.id })}
            title={`${capitalized(run.state)}, ${duration(millis)}, ${fullTime(run.createdAt)}`}
            tabIndex={-1}
          >
            <span style={{ height: `${(100 * millis) / longest}%` }} />
          </a>
        ))}
      </div>
      <div class="scale" aria-hidden="true">
        <span>{duration(longest)}</span>
        <span>0</span>
      </div>
    </div>
  );
}
