import type { Run } from '../api/types.js';
import { asText, count, TRIGGERS } from '../format.js';
import { Facts } from '../ui/layout.js';
import { fullTime } from '../ui/time.js';

const asCode = (values: object) =>
  Object.entries(values).map(([name, value]) => [name, <code>{asText(value)}</code>] as const);

/** The address comes from a cluster, so only a web address becomes a link. */
function RemoteJob({ job: { id, url } }: { job: NonNullable<Run['remote']> }) {
  return url !== null && /^https?:\/\//.test(url) ? <a href={url}>{id}</a> : <code>{id}</code>;
}

function Group({ title, of }: { title: string } & Parameters<typeof Facts>[0]) {
  return of.length === 0 ? null : (
    <div>
      <h2>{title}</h2>
      <Facts of={of} />
    </div>
  );
}

export function Details({ run }: { run: Run }) {
  const { trigger, startedAt, finishedAt, remote } = run;
  return (
    <div class="details">
      <Group title="Params" of={asCode(run.params)} />
      <Group
        title="Counters"
        of={Object.entries(run.counters).map(([name, value]) => [name, count(value)])}
      />
      <Group
        title="Earlier attempts"
        of={run.earlierErrors.map(({ attempt, at, code, message }) => [
          `Attempt ${attempt}`,
          <>
            {message}
            <p class="muted">
              {code} · {fullTime(at)}
            </p>
          </>,
        ])}
      />
      <Group
        title="Run"
        of={[
          ['Trigger', TRIGGERS[trigger.kind]],
          ['Sent by', trigger.origin],
          ['Delivery key', trigger.key],
          ['Triggered', fullTime(run.createdAt)],
          ['Started', startedAt && fullTime(startedAt)],
          ['Finished', finishedAt && fullTime(finishedAt)],
          ['Remote job', remote && <RemoteJob job={remote} />],
        ]}
      />
      <Group title="Options" of={asCode(run.options)} />
    </div>
  );
}
