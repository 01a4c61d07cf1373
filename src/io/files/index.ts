export type { FileSinkOptions } from './file-sink.js';
export type { FileSourceOptions } from './file-source.js';
export { filePattern, filePrefix } from './params.js';
