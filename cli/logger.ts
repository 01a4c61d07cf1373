import { styleText } from 'node:util';
import { pino, type Logger } from 'pino';
import type { HttpSettings } from '../routes/settings.js';
import { printable } from './terminal.js';

/** Cloud Logging's names for pino's levels, where they are not the same in capitals. */
const SEVERITIES: Partial<Record<string, string>> = { warn: 'WARNING', fatal: 'CRITICAL' };
const COLOURS = { DEBUG: 'gray', INFO: 'green', WARNING: 'yellow' } as const;

interface Entry {
  readonly severity: string;
  readonly time: string;
  readonly message?: string;
  readonly runId?: string;
  readonly stack_trace?: string;
}

/** One JSON entry as a line for people. */
export function readableLine(json: string, colour: boolean): string {
  const { severity, time, message = '', runId, stack_trace: stack } = JSON.parse(json) as Entry;
  const paint: typeof styleText = (style, text) => (colour ? styleText(style, text) : text);
  const level = severity in COLOURS ? COLOURS[severity as keyof typeof COLOURS] : 'red';
  const parts = [
    paint('gray', new Date(time).toTimeString().slice(0, 8)),
    paint(level, severity.padEnd(7)),
    printable(message),
    ...(runId === undefined ? [] : [paint('gray', runId)]),
  ];
  return `${parts.join(' ')}\n${stack === undefined ? '' : `${printable(stack)}\n`}`;
}

/** Logs to standard output: JSON in Cloud Logging's terms, or plain lines on a terminal. */
export function createLogger(settings: HttpSettings): Logger {
  const { stdout } = process;
  const forPeople = {
    write: (json: string) => stdout.write(readableLine(json, stdout.hasColors())),
  };
  return pino(
    {
      level: settings.HEADGATE_LOG_LEVEL,
      base: null,
      messageKey: 'message',
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ severity: SEVERITIES[label] ?? label.toUpperCase() }) },
    },
    stdout.isTTY ? forPeople : undefined,
  );
}
