export type { ReadOptions } from './options.js';
export { type FileData, readTable } from './read.js';
export { type WriteOptions, writeLabels } from './write.js';
