export type { ReadOptions } from './options.js';
export { type FileData, readTable } from './read.js';
export { writeLabels } from './write.js';
