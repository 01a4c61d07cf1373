import { useState } from 'preact/hooks';
import { get, path, request } from './api/request.js';
import type { Cursor } from './api/types.js';
import { useAction } from './api/use-action.js';
import { useResource } from './api/use-resource.js';
import { asText } from './format.js';
import { linkTo } from './navigation.js';
import { Alert, Empty, Loaded, PageHeading } from './ui/layout.js';
import { Ago } from './ui/time.js';

function CursorRow({ cursor, onReset }: { cursor: Cursor; onReset: () => void }) {
  const { name, value, pipeline, runId, updatedAt } = cursor;
  const { busy, error, perform } = useAction();

  function reset() {
    const warning =
      'The next run reads everything again. A pipeline that appends will append it again.';
    if (!confirm(`Reset "${name}"?\n\n${warning}`)) return;
    perform(() => request(path`/cursors/${name}`, { method: 'DELETE' }).then(onReset));
  }

  return (
    <li>
      <div>
        <h2>{name}</h2>
        <p class="muted">
          Left by <a href={linkTo({ run: runId })}>a run of {pipeline}</a> <Ago time={updatedAt} />
        </p>
        <pre tabIndex={0}>{asText(value)}</pre>
        <Alert message={error?.message} />
      </div>
      <button class="danger" aria-label={`Reset ${name}`} aria-disabled={busy} onClick={reset}>
        Reset
      </button>
    </li>
  );
}

export function CursorsPage() {
  const [resets, setResets] = useState(0);
  const resource = useResource(
    (signal) => get<{ cursors: Cursor[] }>('/cursors', signal),
    [resets],
    () => 10_000,
  );
  return (
    <>
      <PageHeading title="Cursors" below="Where each incremental source goes on from." />
      <div class="panel">
        <Loaded from={resource}>
          {({ cursors }) =>
            cursors.length === 0 ? (
              <Empty title="No cursors">
                A source that reads only what is new leaves one when its run succeeds.
              </Empty>
            ) : (
              <ul class="cursors">
                {cursors.map((cursor) => (
                  <CursorRow
                    key={cursor.name}
                    cursor={cursor}
                    onReset={() => setResets(resets + 1)}
                  />
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
    </>
  );
}
