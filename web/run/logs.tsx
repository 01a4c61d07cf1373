import { path } from '../api/request.js';
import { hasEnded, type LogEntry, type Run } from '../api/types.js';
import { useList } from '../api/use-resource.js';
import { Empty, Loaded } from '../ui/layout.js';
import { fullTime } from '../ui/time.js';

const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

/** The last entries are stored just after a run ends, so the log is followed a little longer. */
const SETTLE_MS = 5000;

const hasSettled = ({ finishedAt }: Run) =>
  finishedAt !== null && Math.abs(Date.now() - Date.parse(finishedAt)) > SETTLE_MS;

function Entry({ entry, opensAttempt }: { entry: LogEntry; opensAttempt: boolean }) {
  const { time, level, step, message } = entry;
  // A stack trace would push the other entries out of sight.
  const [first, ...rest] = message.trimEnd().split('\n');
  const namesStep = step === null || message.startsWith(`Step "${step}"`);
  const opening = (
    <>
      {!namesStep && <span class="muted">{step}: </span>}
      {first}
    </>
  );
  return (
    <li data-level={level} data-opens-attempt={opensAttempt}>
      <time dateTime={time} title={fullTime(time)}>
        {clock.format(new Date(time))}
      </time>
      <span class="level">{level}</span>
      <div class="message">
        {rest.length === 0 ? (
          opening
        ) : (
          <details>
            <summary>{opening}</summary>
            {rest.join('\n')}
          </details>
        )}
      </div>
    </li>
  );
}

export function Logs({ run }: { run: Run }) {
  const list = useList<LogEntry>(path`/runs/${run.id}/logs?limit=1000`, 'logs', {
    inputs: [run.state, run.attempt],
    refresh: () => (hasSettled(run) ? undefined : 2000),
  });
  return (
    <Loaded from={list}>
      {(entries) =>
        entries.length === 0 ? (
          <Empty title={hasEnded(run) ? 'Nothing was logged' : 'Nothing is logged yet'}>
            What the service and the steps log shows here.
          </Empty>
        ) : (
          <ol class="log">
            {entries.map((entry, index) => (
              <Entry
                entry={entry}
                opensAttempt={index > 0 && entries[index - 1]?.attempt !== entry.attempt}
              />
            ))}
          </ol>
        )
      }
    </Loaded>
  );
}
