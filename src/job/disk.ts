import { watchFiles } from '../io/reading/changes.js';
import { filesOfTable, openTable } from '../io/reading/open.js';
import { checkOutputs } from '../io/writing/check-outputs.js';
import { writeOutput } from '../io/writing/output.js';
import type { JobFiles } from './adapter.js';

/** The files of this machine. `-` is standard input or output. */
export const DISK: JobFiles = {
  open: openTable,
  watch: async (path) => watchFiles(await filesOfTable(path), true),
  checkOutputs,
  write: writeOutput,
};
