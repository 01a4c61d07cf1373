// Draws the manual's chart from saved rows: node bench/lib/chart.js ROWS.json > docs/images/speed.svg
import { readFileSync } from 'node:fs';

const JOBS = ['wordcount', 'author-wordcount', 'visits', 'access-log'];
const [WIDTH, LEFT, RIGHT, TOP, BAR, GAP] = [720, 250, 50, 48, 20, 16];

const rows = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const figure = (job, what) => rows.find((row) => row.measure === `${job}, ${what}`)?.figure;

const groups = JOBS.map((job) => {
  const headgate = figure(job, "times faster than Beam's faster mode");
  const bars = [
    ['Loop by hand', headgate * figure(job, "time over by-hand's"), '#8c959f'],
    ['Headgate', headgate, '#0969da'],
    ['DuckDB SQL', headgate * figure(job, "time over DuckDB's"), '#c9d1d9'],
  ];
  return { job, bars: bars.filter(([, speed]) => !Number.isNaN(speed)) };
});
const scale =
  (WIDTH - LEFT - RIGHT) /
  Math.max(...groups.flatMap(({ bars }) => bars.map(([, speed]) => speed)));

const text = (x, y, content, style = '') => `<text x="${x}" y="${y}" ${style}>${content}</text>`;
const shapes = [
  text(
    16,
    26,
    "Times faster than Apache Beam's Python SDK, as whole processes",
    'font-weight="600"',
  ),
];
let y = TOP;
for (const { job, bars } of groups) {
  shapes.push(text(16, y + 14, job, 'font-weight="600"'));
  for (const [name, speed, colour] of bars) {
    const length = Math.round(speed * scale);
    shapes.push(
      text(LEFT - 8, y + 14, name, 'text-anchor="end"'),
      `<rect x="${LEFT}" y="${y + 2}" width="${length}" height="${BAR - 4}" fill="${colour}"/>`,
      text(LEFT + length + 6, y + 14, `${speed.toFixed(0)}×`),
    );
    y += BAR;
  }
  y += GAP;
}

console.log(`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
${shapes.join('\n')}
</svg>`);
