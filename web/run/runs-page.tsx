import type { Pipeline } from '../api/types.js';
import { useRuns } from '../api/use-runs.js';
import { capitalized } from '../format.js';
import { linkTo, navigate, type Place } from '../navigation.js';
import { Empty, Loaded, PageHeading } from '../ui/layout.js';
import { RunsTable } from './runs-table.js';

const STATES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'];

function Matches({ pipeline, state }: Place) {
  const none =
    pipeline || state ? (
      <Empty title="No runs match">
        <a href={linkTo({ view: 'runs' })}>Show all runs</a>
      </Empty>
    ) : (
      <Empty title="No runs yet">
        <a href={linkTo({})}>Choose a pipeline</a> to start one. Runs from requests, schedules and
        messages show here too.
      </Empty>
    );
  return (
    <Loaded from={useRuns({ pipeline, state }, 50)}>
      {(runs) => (runs.length === 0 ? none : <RunsTable runs={runs} />)}
    </Loaded>
  );
}

export function RunsPage({ place, pipelines }: { place: Place; pipelines: readonly Pipeline[] }) {
  const { pipeline = '', state = '' } = place;
  // A pipeline that has been removed still has its runs.
  const names = new Set([...pipelines.map(({ name }) => name), pipeline].filter(Boolean));
  const filter = (change: Place) => navigate(linkTo({ view: 'runs', pipeline, state, ...change }));
  return (
    <>
      <PageHeading title="Runs">
        <select
          aria-label="Pipeline"
          value={pipeline}
          onChange={(event) => filter({ pipeline: event.currentTarget.value })}
        >
          <option value="">All pipelines</option>
          {[...names].map((name) => (
            <option value={name}>{name}</option>
          ))}
        </select>
        <select
          aria-label="State"
          value={state}
          onChange={(event) => filter({ state: event.currentTarget.value })}
        >
          <option value="">All states</option>
          {STATES.map((name) => (
            <option value={name}>{capitalized(name)}</option>
          ))}
        </select>
      </PageHeading>
      <div class="panel">
        <Matches key={`${state} ${pipeline}`} pipeline={pipeline} state={state} />
      </div>
    </>
  );
}
