import { invalidPipeline } from './errors.js';

/** The span `[start, end)` of event time, in milliseconds since the epoch. */
export interface Window {
  readonly start: number;
  readonly end: number;
}

export const GLOBAL_WINDOW: Window = Object.freeze({ start: -Infinity, end: Infinity });

/** An element's place in event time. An element in several windows is several elements. */
export interface EventTime {
  /** Milliseconds since the epoch, or NaN for an element that was never given a timestamp. */
  readonly timestamp: number;
  readonly window: Window;
}

export const UNTIMED: EventTime = Object.freeze({ timestamp: NaN, window: GLOBAL_WINDOW });

/** A way to divide event time. */
export interface Windowing {
  /** Equal for windowings that divide time alike. */
  readonly id: string;
  /** Whether the overlapping windows of one key become one when they are grouped. */
  readonly merging: boolean;
  readonly assign: (timestamp: number) => readonly Window[];
  /** The window of a side input that a step in `main` sees. Sessions have none. */
  readonly sideWindow?: (main: Window) => Window;
}

export const GLOBAL: Windowing = {
  id: 'global',
  merging: false,
  assign: () => [GLOBAL_WINDOW],
  sideWindow: () => GLOBAL_WINDOW,
};

/** Each element is copied into every window it falls in, so this bounds the blow-up. */
const MAX_WINDOWS_PER_ELEMENT = 100_000;

function millis(name: string, seconds: number, least = 1): number {
  const value = Math.round(seconds * 1000);
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw invalidPipeline(`A window's ${name} must be at least ${least / 1000}, not ${seconds}.`);
}

function sliding(options: {
  sizeSeconds: number;
  periodSeconds: number;
  offsetSeconds?: number;
}): Windowing {
  const size = millis('sizeSeconds', options.sizeSeconds);
  const period = millis('periodSeconds', options.periodSeconds);
  const offset = millis('offsetSeconds', options.offsetSeconds ?? 0, 0) % period;
  if (size / period > MAX_WINDOWS_PER_ELEMENT) {
    throw invalidPipeline(
      `A window's size may be at most ${MAX_WINDOWS_PER_ELEMENT} times its period.`,
    );
  }
  const lastStart = (time: number) => Math.floor((time - offset) / period) * period + offset;
  return {
    id: `${size / 1000} s every ${period / 1000} s${offset ? `, offset by ${offset / 1000} s` : ''}`,
    merging: false,
    assign(timestamp) {
      const assigned: Window[] = [];
      for (let start = lastStart(timestamp); start + size > timestamp; start -= period) {
        assigned.push({ start, end: start + size });
      }
      return assigned;
    },
    // As in Beam: the earliest window that lasts until the main one ends.
    sideWindow({ end }) {
      const start = lastStart(end - 1 - size) + period;
      return { start, end: start + size };
    },
  };
}

/** Beam's window functions. A run is bounded, so each window fires once. */
export const windows = {
  /** One window for all time. Collections start in it. */
  global: (): Windowing => GLOBAL,

  /** Back-to-back windows, counted from the epoch plus the offset. */
  fixed: (options: { sizeSeconds: number; offsetSeconds?: number }): Windowing =>
    sliding({ ...options, periodSeconds: options.sizeSeconds }),

  /** A window starts every period, so they overlap where the size is larger. */
  sliding,

  /** A key's elements share a window for as long as they come less than the gap apart. */
  sessions(options: { gapSeconds: number }): Windowing {
    const gap = millis('gapSeconds', options.gapSeconds);
    return {
      id: `sessions with a gap of ${gap / 1000} s`,
      merging: true,
      assign: (timestamp) => [{ start: timestamp, end: timestamp + gap }],
    };
  },
};
