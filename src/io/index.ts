export type { ReadOptions } from './options.js';
export { type FileData, readTable } from './reading/read.js';
export { type WriteOptions, writeLabels } from './writing/write.js';
