// Protobuf timestamps, which Datastore and Firestore keep to the microsecond.

export interface Timestamp {
  readonly seconds: string;
  readonly nanos: number;
}

const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/;
const EARLIEST = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59Z');

/** Always of one length, so that these texts sort as their times do. */
export function timestampText({ seconds, nanos }: Timestamp): string {
  const micros = String(Math.floor(nanos / 1000)).padStart(6, '0');
  return `${new Date(Number(seconds) * 1000).toISOString().slice(0, 19)}.${micros}Z`;
}

export function parseTimestamp(text: string): Timestamp | undefined {
  const [, clock = '', fraction = '', zone = ''] = RFC_3339.exec(text) ?? [];
  const millis = Date.parse(clock + zone);
  if (!(millis >= EARLIEST && millis <= LATEST)) return undefined;
  // `Date.parse` takes 30 February for a day in March.
  if (!new Date(`${clock}Z`).toISOString().startsWith(clock)) return undefined;
  return { seconds: String(millis / 1000), nanos: Number(fraction.padEnd(9, '0')) };
}
