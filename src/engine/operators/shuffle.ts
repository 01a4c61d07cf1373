import { HeadgateError } from '../../model/errors.js';
import type { StepOf } from '../../model/graph.js';
import type { Pair } from '../../model/primitives.js';
import type { EventTime } from '../../model/windows.js';
import { inWindow, windowPlace } from '../shuffle/records.js';
import { ShuffleWriter } from '../shuffle/writer.js';
import type { Operator, Scope } from './operator.js';

export function asPair(element: unknown): Pair<unknown, unknown> {
  if (Array.isArray(element) && element.length === 2) return element as [unknown, unknown];
  throw new HeadgateError('invalid_pipeline', 'it needs [key, value] pairs as its input.');
}

/** The writing half of a group step. */
export function groupOperator(step: StepOf<'group'>, { host }: Scope): Operator {
  const writer = new ShuffleWriter(step.name, host);
  const place = windowPlace(step.windowing);
  return {
    async push({ values, times = [] }) {
      for (let i = 0; i < values.length; i++) {
        const { 0: key, 1: value } = asPair(values[i]);
        if (place === 'nowhere') {
          writer.addKeyed(key, value);
        } else {
          const { window } = times[i] as EventTime;
          if (place === 'key') writer.addKeyed(inWindow(window, key), value);
          else writer.addKeyed(key, inWindow(window, value));
        }
        if (writer.isFull) await writer.flush();
      }
    },
    finish: () => writer.flush(),
  };
}

/** The writing half of a reshuffle, or of a view, which is a reshuffle into one partition. */
export function dealOperator(step: StepOf<'reshuffle' | 'view'>, { host }: Scope): Operator {
  const writer = new ShuffleWriter(step.name, host, step.kind === 'view' ? 1 : step.shards);
  return {
    async push({ values, times }) {
      for (let i = 0; i < values.length; i++) {
        writer.deal(times?.[i], values[i]);
        if (writer.isFull) await writer.flush();
      }
    },
    finish: () => writer.flush(),
  };
}
