export * from './binary.js';
export { csvFiles } from './csv/sink.js';
export { csvRows } from './csv/source.js';
export { jsonLines, jsonLinesFiles } from './json-lines.js';
export { lines, linesWithPath, textFiles } from './text/lines.js';
