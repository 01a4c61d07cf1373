/** Shows control characters as escapes, so that text from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function oneLine(text: string): string {
  return printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

/** As `toLocaleString` would, without the time it takes to load a locale. */
export function count(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(number: number, noun: string): string {
  return `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
}

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

const NUMBER = /^-?\d[\d,.]*$|^$|^NULL$/;

/** Lines of aligned columns. A column of numbers is aligned on the right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const lines = [header, ...rows].map((cells) => cells.map(oneLine));
  const columns = header.map((_, index) => ({
    width: lines.reduce((widest, cells) => Math.max(widest, cells[index]?.length ?? 0), 0),
    numeric: rows.every((cells) => NUMBER.test(cells[index] ?? '')),
  }));
  return lines.map((cells) =>
    columns
      .map(({ width, numeric }, index) =>
        (cells[index] ?? '')[numeric ? 'padStart' : 'padEnd'](width),
      )
      .join('  ')
      .trimEnd(),
  );
}

export function printLines(
  lines: readonly string[],
  stream: NodeJS.WriteStream = process.stdout,
): void {
  stream.write(lines.map((line) => `${line}\n`).join(''));
}

export function printJson(value: unknown): void {
  printLines([JSON.stringify(value, null, 2)]);
}

export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}
