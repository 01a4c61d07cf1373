import type { Run } from './api/types.js';

// The console is in English, so its numbers are too.
const whole = new Intl.NumberFormat('en');
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export const count = (value: number): string => whole.format(value);

/** Exact while that takes little room. */
export const shortCount = (value: number): string =>
  value < 100_000 ? count(value) : compact.format(value);

export const plural = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export function duration(millis: number): string {
  if (millis < 999.5) return `${Math.round(millis)} ms`;
  if (millis < 59_950) return `${(millis / 1000).toFixed(1)} s`;
  const seconds = Math.round(millis / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function ago(time: string, now: number): string {
  const minutes = Math.floor((now - Date.parse(time)) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${minutes} min ago`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours} h ago` : `${Math.floor(hours / 24)} days ago`;
}

/** How long a run took, or has taken so far. The browser's clock may be behind the service's. */
export function elapsed({ startedAt, finishedAt }: Run, now: number): number | undefined {
  if (startedAt === null) return undefined;
  return Math.max(0, (finishedAt === null ? now : Date.parse(finishedAt)) - Date.parse(startedAt));
}

export const rowsWritten = ({ outputs }: Run): number =>
  outputs.reduce((sum, { rows }) => sum + rows, 0);

/** Text as it is, and any other value as JSON. */
export const asText = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** An error's message for places that name its step already. */
export function causeOf({ message, step }: NonNullable<Run['error']>): string {
  const lead = `Step "${step ?? ''}" `;
  return message.startsWith(lead) ? message.slice(lead.length).replace(/^failed: /, '') : message;
}

export const TRIGGERS: Record<Run['trigger']['kind'], string> = {
  http: 'HTTP',
  cli: 'Command line',
  scheduler: 'Scheduler',
  cron: 'Cron',
  pubsub: 'Pub/Sub',
  storage: 'Cloud Storage',
  event: 'Event',
};
