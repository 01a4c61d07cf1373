export { lines, linesWithPath, textFiles } from './text/lines.js';
