import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { PlannedStep, Run } from '../api/types.js';
import { causeOf } from '../format.js';
import { Empty, Panel, Scroller } from '../ui/layout.js';
import { folded, unfolded, type Box } from './fold.js';
import { BOX_WIDTH, draw } from './layout.js';
import { heightOf, StepBox } from './step-box.js';

/** On a narrow screen the boxes get thinner, down to this share of their width. Text keeps its size. */
const NARROWEST = 0.39;

interface GraphProps {
  readonly steps: readonly PlannedStep[];
  readonly run?: Run;
}

function errorIn({ members }: Box, run: Run | undefined): string | undefined {
  const error = run?.state === 'failed' ? run.error : null;
  return error?.step && members.includes(error.step) ? causeOf(error) : undefined;
}

function Drawn({ boxes, run }: { boxes: readonly Box[]; run?: Run }) {
  const shapes = boxes.map((box) => {
    const { name, inputs, sideInputs } = box;
    return { name, inputs, sideInputs, height: heightOf(box, errorIn(box, run)) };
  });
  // Counts change many times a run, and the layout hardly ever.
  const { width, height, ...drawing } = useMemo(() => draw(shapes), [JSON.stringify(shapes)]);
  const totalMillis = boxes.reduce((sum, { millis = 0 }) => sum + millis, 0) || 1;
  const across = (pixels: number) => `${(100 * pixels) / width}%`;

  // A graph that is wider than its panel opens on the step that failed.
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const failed = element.current?.querySelector<HTMLElement>('[data-failed=true]');
    const scroller = element.current?.parentElement;
    if (!failed || !scroller) return;
    scroller.scrollLeft = failed.offsetLeft - (scroller.clientWidth - failed.offsetWidth) / 2;
  }, [run?.state, width]);

  return (
    <div
      ref={element}
      class={`graph ${run?.state ?? ''}`}
      style={{ height: `${height}px`, maxWidth: `${width}px`, minWidth: `${width * NARROWEST}px` }}
    >
      <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden="true">
        {drawing.edges.map(({ path, side }) => (
          <path d={path} class={side ? 'side' : undefined} />
        ))}
      </svg>
      <ol>
        {boxes.map((box, index) => {
          const { left = 0, top = 0, height = 0 } = drawing.boxes[index] ?? {};
          const error = errorIn(box, run);
          return (
            <li
              key={box.name}
              data-failed={error !== undefined}
              data-fed={box.inputs.length > 0}
              style={{
                left: across(left),
                width: across(BOX_WIDTH),
                top: `${top}px`,
                height: `${height}px`,
              }}
            >
              <StepBox box={box} error={error} share={(box.millis ?? 0) / totalMillis} />
            </li>
          );
        })}
      </ol>
    </div>
  );
}

export function GraphPanel({ steps, run }: GraphProps) {
  const [showsAll, setShowsAll] = useState(false);
  const outline = folded(steps);
  const toggle = outline.length < steps.length && (
    <label class="check">
      <input type="checkbox" checked={showsAll} onChange={() => setShowsAll(!showsAll)} />
      Inner steps
    </label>
  );
  return (
    <Panel title="Graph" tools={toggle}>
      {steps.length === 0 ? (
        <Empty title="No graph to show">
          {run
            ? 'A run gets its graph when it starts.'
            : 'It depends on the params. Start a run to see it.'}
        </Empty>
      ) : (
        <div class="canvas">
          <Scroller title="Steps">
            <Drawn boxes={showsAll ? unfolded(steps) : outline} run={run} />
          </Scroller>
        </div>
      )}
    </Panel>
  );
}
