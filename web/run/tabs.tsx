import type { Run } from '../api/types.js';
import { capitalized, shortCount } from '../format.js';
import { linkTo } from '../navigation.js';
import { Details } from './details.js';
import { Logs } from './logs.js';
import { Outputs } from './outputs.js';
import { Rejects } from './rejects.js';
import { Steps } from './steps.js';

const TABS = { outputs: Outputs, rejects: Rejects, logs: Logs, steps: Steps, details: Details };

type Tab = keyof typeof TABS;

const isTab = (name: string): name is Tab => Object.hasOwn(TABS, name);

/** What best explains the run as it stands. */
function tabFor({ state, error, outputs }: Run): Tab {
  if (error?.code === 'too_many_rejects') return 'rejects';
  return state === 'succeeded' && outputs.length > 0 ? 'outputs' : 'logs';
}

export function RunTabs({ run, chosen = '' }: { run: Run; chosen?: string }) {
  const current = isTab(chosen) ? chosen : tabFor(run);
  const Content = TABS[current];
  return (
    <section class="panel" aria-label={capitalized(current)}>
      <nav class="tabs" aria-label="Run">
        {Object.keys(TABS).map((tab) => (
          <a href={linkTo({ run: run.id, tab })} aria-current={tab === current && 'page'}>
            {capitalized(tab)}
            {tab === 'rejects' && run.rejected > 0 && (
              <span class="rejected"> {shortCount(run.rejected)}</span>
            )}
          </a>
        ))}
      </nav>
      <Content run={run} />
    </section>
  );
}
