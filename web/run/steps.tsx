import type { Run } from '../api/types.js';
import { count, duration } from '../format.js';
import { Empty, Scroller } from '../ui/layout.js';

/** What the graph shortens or folds, in full. */
export function Steps({ run: { steps, state, error } }: { run: Run }) {
  if (steps.length === 0) return <Empty title="No steps">The run has not started.</Empty>;
  return (
    <Scroller title="Counts of each step">
      <table class="steps">
        <thead>
          <tr>
            <th>Step</th>
            {['In', 'Out', 'Rejected', 'Time'].map((name) => (
              <th class="number">{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {steps.map((step) => (
            <tr key={step.name}>
              <td>
                {step.name}
                {state === 'failed' && error?.step === step.name && <b class="error"> failed</b>}
                {step.detail && <p class="muted">{step.detail}</p>}
              </td>
              <td class="number">{count(step.in)}</td>
              <td class="number">{count(step.out)}</td>
              <td class={step.rejected > 0 ? 'number rejected' : 'number muted'}>
                {count(step.rejected)}
              </td>
              <td class="number">{duration(step.millis)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}
