import { useEffect, useState } from 'preact/hooks';
import { hasEnded, type Run } from '../api/types.js';
import { ago, duration, elapsed } from '../format.js';

const full = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });

export const fullTime = (time: string): string => full.format(new Date(time));

/** The present, with a new render every `period` milliseconds unless that is 0. */
function useNow(period: number): number {
  const [, tick] = useState(0);
  useEffect(() => {
    if (period === 0) return;
    const timer = setInterval(() => tick(Date.now()), period);
    return () => clearInterval(timer);
  }, [period]);
  return Date.now();
}

export function Ago({ time }: { time: string }) {
  return (
    <time dateTime={time} title={fullTime(time)}>
      {ago(time, useNow(20_000))}
    </time>
  );
}

export function Elapsed({ run }: { run: Run }) {
  const millis = elapsed(run, useNow(hasEnded(run) ? 0 : 200));
  return <>{millis === undefined ? '–' : duration(millis)}</>;
}
