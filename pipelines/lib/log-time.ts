const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const STAMP =
  /\[(\d\d?)\/([a-z]{3})\/(\d{4}):([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.\d+)? ([+-])(\d\d):?([0-5]\d)\]/i;

/** The time of an Apache log line, such as `[07/Mar/2004:16:05:49 -0800]`, in epoch milliseconds. */
export function logTime(line: string): number | undefined {
  const match = STAMP.exec(line);
  if (!match) return undefined;
  const [, day, monthName = '', year, hour, minute, second, sign, zoneHours, zoneMinutes] = match;

  const month = MONTHS.indexOf(monthName.toLowerCase());
  const midnight = new Date(Date.UTC(Number(year), month, Number(day)));
  if (midnight.getUTCMonth() !== month) return undefined;

  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const minutes = Number(hour) * 60 + Number(minute) - zone;
  return midnight.getTime() + (minutes * 60 + Number(second)) * 1000;
}
