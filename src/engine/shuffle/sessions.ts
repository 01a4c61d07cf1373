import type { InWindow } from './records.js';

export interface Session {
  readonly start: number;
  end: number;
  readonly values: unknown[];
}

/** Merges the overlapping windows of one key. Windows that only touch stay apart, as in Beam. */
export function mergeSessions(windowed: Iterable<InWindow>): Session[] {
  const sessions: Session[] = [];
  for (const [start, end, value] of [...windowed].sort((a, b) => a[0] - b[0])) {
    const open = sessions.at(-1);
    if (open && start < open.end) {
      open.end = Math.max(open.end, end);
      open.values.push(value);
    } else {
      sessions.push({ start, end, values: [value] });
    }
  }
  return sessions;
}
