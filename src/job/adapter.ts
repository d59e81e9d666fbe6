/** What an interface that runs jobs, such as the command line or a page, does in its own way. */

import type { Warning } from '../errors.js';
import type { FitHooks } from '../fitting/fit.js';
import type { CommonOptions } from '../fitting/options/common.js';
import type { OpenOptions } from '../io/options.js';
import type { Table } from '../io/table.js';
import type { Model } from '../model/model.js';
import type { Pieces } from '../platform/platform.js';

/** Where a job's files lie. */
export interface JobFiles {
  /** Opens a table. Past `budget`, unpacked bytes may lie on disk. */
  open(path: string, options: OpenOptions, budget: number): Promise<Table>;
  /** Gives the check that a table has not changed since this call. */
  watch(path: string): Promise<() => Promise<void>>;
  /** Refuses outputs that could not be written, or that would harm an input. */
  checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): Promise<void>;
  write(path: string, pieces: Pieces): Promise<void>;
}

export type Listeners = Pick<CommonOptions, 'onProgress' | 'onPhase' | 'onWarning'> & Pick<FitHooks, 'onCenters'>;

export interface JobAdapter {
  files: JobFiles;
  /** Whether the interface draws the rows itself, whatever files are asked for. */
  drawsRows: boolean;
  /** The columns that an option's list stands for, once the file's columns are known. */
  columnNames(given: readonly string[] | undefined, columns: readonly string[]): readonly string[] | undefined;
  /** Is told the warnings that are not the fit's own: the reader's before it begins, and the verdict's after it. */
  onWarnings(warnings: readonly Warning[]): void;
  /** Runs the fit, with any listeners of its own. */
  watch(tolerance: number, fit: (listeners: Listeners) => Promise<Model>): Promise<Model>;
  /** The text of a warning in a report. */
  word(warning: Warning): string;
}
