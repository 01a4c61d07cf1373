import { count, duration, shortCount } from '../format.js';
import type { Box } from './fold.js';

// The layout needs a box's height before it is drawn. These match graph.css.
const LINE_HEIGHT = 18;
const PADDING = 14;

const linesFor = (error: string) => Math.min(Math.ceil(error.length / 34), 3);

export function heightOf(box: Box, error: string | undefined): number {
  const facts = [box.name, box.detail, box.in !== undefined].filter(Boolean).length;
  const trouble = error === undefined ? Number(!!box.rejected) : linesFor(error);
  return PADDING + LINE_HEIGHT * (facts + trouble);
}

function Counts({ box: { in: taken = 0, out = 0, millis = 0, inputs } }: { box: Box }) {
  if (taken === 0 && out === 0 && millis === 0) return <div class="line counts">–</div>;
  return (
    <div class="line counts" title={`${count(taken)} rows in, ${count(out)} out`}>
      <span>
        {inputs.length > 0 && <span class="spare">{shortCount(taken)} → </span>}
        <b>{shortCount(out)}</b>
        {inputs.length === 0 && <span class="spare"> {out === 1 ? 'row' : 'rows'}</span>}
      </span>
      <span>{duration(millis)}</span>
    </div>
  );
}

interface StepBoxProps {
  readonly box: Box;
  readonly error: string | undefined;
  /** Its part of the time that all steps took, from 0 to 1. */
  readonly share: number;
}

export function StepBox({ box, error, share }: StepBoxProps) {
  return (
    <>
      <div class="line">
        <strong title={box.name}>{box.name}</strong>
        <span class="kind">{error === undefined ? box.kind : 'failed'}</span>
      </div>
      {box.detail && (
        <div class="detail" title={box.detail}>
          {box.detail}
        </div>
      )}
      {box.in !== undefined && <Counts box={box} />}
      {error === undefined ? (
        !!box.rejected && <div class="rejected">{count(box.rejected)} rejected</div>
      ) : (
        <div class="cause" title={error} style={{ WebkitLineClamp: linesFor(error) }}>
          {error}
        </div>
      )}
      {box.inputs.length > 0 && <span class="unseen">After {box.inputs.join(', ')}.</span>}
      {error === undefined && <span class="share" style={{ width: `${100 * share}%` }} />}
    </>
  );
}
