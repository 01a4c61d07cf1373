import type { Run } from '../src/runs/schemas.js';
import { stepTable } from './run-summary.js';
import { count, duration, oneLine, printable, shortened } from './terminal.js';

/** Shows a run while it is under way. */
export interface Progress {
  update(run: Run): void;
  /** Adds a line that stays. */
  note(text: string): void;
  /** Leaves the final counts. */
  end(run: Run): void;
}

type Output = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'rows'> & {
  write(text: string): unknown;
};

const PLAIN_EVERY_MS = 10_000;
const REDRAW_EVERY_MS = 250;

const asText = (lines: readonly string[]) => lines.map((line) => `${line}\n`).join('');

function status({ id, pipeline, state, attempt, remote }: Run): string {
  const details = [state, attempt > 1 && `attempt ${attempt}`, remote && (remote.url ?? remote.id)];
  return oneLine(`Run ${id} of ${pipeline}: ${details.filter(Boolean).join(', ')}`);
}

/** Redraws a table of the steps in place. */
function liveProgress(output: Output): Progress {
  const started = Date.now();
  let latest: Run | undefined;
  let height = 0;

  function draw(staying: readonly string[] = []): void {
    const lines = latest
      ? [`${status(latest)} (${duration(Date.now() - started)})`, ...stepTable(latest)]
      : [];
    // A line that wraps or scrolls away could not be erased.
    const fitting = lines
      .slice(0, (output.rows || 24) - 1)
      .map((line) => shortened(line, (output.columns || 80) - 1));
    const erase = height > 0 ? `\x1b[${height}F\x1b[J` : '';
    output.write(erase + asText([...staying, ...fitting]));
    height = fitting.length;
  }

  const clock = setInterval(draw, REDRAW_EVERY_MS).unref();
  return {
    update: (run) => {
      latest = run;
      draw();
    },
    note: (text) => draw([printable(text)]),
    end: (run) => {
      clearInterval(clock);
      latest = undefined;
      draw(stepTable(run));
    },
  };
}

/** Prints each change of state, and the counts now and then. */
function plainProgress(output: Output): Progress {
  let shown = '';
  let countedAt = Date.now();
  return {
    update: (run) => {
      if (status(run) !== shown) output.write(asText([(shown = status(run))]));
      if (run.steps.length === 0 || Date.now() - countedAt < PLAIN_EVERY_MS) return;
      countedAt = Date.now();
      const counts = run.steps.map(
        (step) => `${oneLine(step.name)} ${count(Math.max(step.in, step.out))}`,
      );
      output.write(asText([counts.join(' | ')]));
    },
    note: (text) => output.write(asText([printable(text)])),
    end: (run) => output.write(asText(stepTable(run))),
  };
}

export function progressOn(output: Output): Progress {
  return output.isTTY && process.env.TERM !== 'dumb' ? liveProgress(output) : plainProgress(output);
}
