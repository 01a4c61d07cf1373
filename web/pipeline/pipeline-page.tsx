import { get, path } from '../api/request.js';
import type { Pipeline, Run } from '../api/types.js';
import { useResource } from '../api/use-resource.js';
import { useRuns } from '../api/use-runs.js';
import { GraphPanel } from '../graph/graph.js';
import { linkTo } from '../navigation.js';
import { RunsTable } from '../run/runs-table.js';
import { CHARTED_RUNS, DurationChart } from '../ui/duration-chart.js';
import { Empty, Loaded, PageHeading, Panel } from '../ui/layout.js';
import { RunForm } from './run-form.js';

const LISTED_RUNS = 5;

function LastRuns({ pipeline }: { pipeline: string }) {
  const { data, error } = useRuns({ pipeline }, CHARTED_RUNS);
  return (
    <Panel title="Last runs" tools={<a href={linkTo({ view: 'runs', pipeline })}>All runs</a>}>
      <Loaded from={{ data, error }}>
        {(runs) =>
          runs.length === 0 ? (
            <Empty title="No runs yet">
              Start one with the form, or send the request under it.
            </Empty>
          ) : (
            <>
              <DurationChart runs={runs} />
              <RunsTable runs={runs.slice(0, LISTED_RUNS)} brief />
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}

export function PipelinePage({ name, from }: { name: string; from?: string }) {
  const resource = useResource(
    (signal) =>
      Promise.all([
        get<Pipeline>(path`/pipelines/${name}`, signal),
        from ? get<Run>(path`/runs/${from}`, signal) : undefined,
      ]),
    [name, from],
  );
  return (
    <>
      <PageHeading title={name} below={resource.data?.[0].description} />
      <Loaded from={resource}>
        {([pipeline, earlier]) => (
          <div class="columns">
            <Panel title="New run">
              <RunForm pipeline={pipeline} from={earlier} />
            </Panel>
            <div class="stack">
              <LastRuns pipeline={name} />
              <GraphPanel steps={pipeline.graph ?? []} />
            </div>
          </div>
        )}
      </Loaded>
    </>
  );
}
