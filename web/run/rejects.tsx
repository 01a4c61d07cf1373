import { path } from '../api/request.js';
import { hasEnded, type Reject, type Run } from '../api/types.js';
import { useList } from '../api/use-resource.js';
import { Empty, Loaded } from '../ui/layout.js';

/** A row can have 100,000 characters. Past this many, the rest is shown on request. */
const ROW_START = 400;

function Row({ text }: { text: string }) {
  if (text.length <= ROW_START) return <pre>{text}</pre>;
  return (
    <details>
      <summary>
        <code>{text.slice(0, ROW_START)}…</code>
      </summary>
      <pre>{text}</pre>
    </details>
  );
}

export function Rejects({ run }: { run: Run }) {
  const list = useList<Reject>(path`/runs/${run.id}/rejects?limit=100`, 'rejects', {
    inputs: [run.state, run.attempt],
    refresh: () => (hasEnded(run) ? undefined : 2000),
  });
  return (
    <Loaded from={list}>
      {(rejects) =>
        rejects.length === 0 ? (
          <Empty title={hasEnded(run) ? 'No rejects' : 'No rejects so far'}>
            A row that cannot be read, or that a step turns down, is kept here with its reason.
          </Empty>
        ) : (
          <ol class="rejects">
            {rejects.map(({ step, source, reason, row }) => (
              <li>
                <strong>{reason}</strong>
                <Row text={row} />
                <p class="muted">{source === null ? step : `${step} · ${source}`}</p>
              </li>
            ))}
          </ol>
        )
      }
    </Loaded>
  );
}
