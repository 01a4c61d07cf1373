const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?)?$/i;

/** An ISO 8601 date or time. With no offset it is UTC, so that every worker reads it alike. */
export function parseDate(text: string): Date | undefined {
  const [, day, time = '00:00', hours = '+00', minutes = '00'] = ISO.exec(text) ?? [];
  if (day === undefined) return undefined;
  // `Date` would take February 30 for a day in March.
  if (new Date(day).getUTCDate() !== Number(day.slice(-2))) return undefined;
  const date = new Date(`${day}T${time}${hours}:${minutes}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}
