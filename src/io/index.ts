export type { ReadOptions } from './options.js';
export type { FileData } from './reading/read.js';
export { readTable } from './reading/read-file.js';
export type { WriteOptions } from './writing/labelled-table.js';
export { writeLabels } from './writing/write.js';
