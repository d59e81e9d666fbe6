import type { Missing } from '../data/transforms/missing-values.js';
import { MISSING_VALUES, type MissingValues } from '../data/transforms/missing-values.js';
import { COLUMN_NAME, COMMON_OPTIONS } from '../fitting/options/common.js';
import { type OptionSpec, type OptionSpecs, oneOf, SWITCH, wholeNumber } from '../option-spec.js';

/** How to read a file, where it is not to be worked out. */
export interface FileOptions {
  /** What parts the cells: one character, `'tab'`, or `'space'` for runs of spaces. */
  delimiter?: string;
  /** The decimal mark. Default: the one that the first rows show. */
  decimal?: '.' | ',';
  /** The text's encoding: a name such as `'windows-1251'`. */
  encoding?: string;
  /** Whether the first row names the columns. */
  header?: boolean;
  /** The number of lines to skip at the top of the file. */
  skipRows?: number;
  /**
   * The sheet of a workbook, or the array of a .npz file: its name, or its number from 1.
   * Default: the first visible sheet of cells, or the largest array of numbers.
   */
  sheet?: string | number;
  /** Whether the file's columns are the rows to cluster. Its first column of text then names the features. */
  transpose?: boolean;
}

/** The options of `readTable`. */
export interface ReadOptions extends FileOptions {
  /** The columns to use. Default: all that hold numbers, but for dates and IDs. */
  features?: readonly string[];
  /** The columns to leave out. */
  ignore?: readonly string[];
  /** The column with each row's weight. */
  weights?: string;
  /** The column with each row's known class. */
  truth?: string;
  /** Reads every column as categories, for `fuzzyKmodes` and `fkmawcw`. */
  categorical?: boolean;
  /** More numbers or words that mean missing. */
  missingValues?: MissingValues;
  /** The fit's option `missing`. With `'keep'`, a mostly empty column stays a feature. */
  missing?: Missing;
  /** The fit's option `encode`. With it, the table needs no column of numbers. */
  encode?: boolean | readonly string[];
  /** The fit's option `text`. With it, no column is read as numbers. */
  text?: string;
  /** The most memory to use. Parsed rows past a quarter of this are kept in a temporary file. */
  memoryLimit?: number | string;
}

/** What bears on a file's layout. A file that holds documents is not parted at their spaces and commas. */
export type OpenOptions = FileOptions & Pick<ReadOptions, 'text'>;

const isText = (value: unknown): boolean => typeof value === 'string';

export const FILE_OPTIONS: OptionSpecs<FileOptions> = {
  delimiter: {
    help: 'what parts the cells',
    expects: "one character, 'tab' or 'space'",
    accepts: (value) => isText(value) && /^([^"\r\n\d]|tab|space|\\t)$/.test(value as string),
  },
  decimal: { help: 'the decimal mark', ...oneOf('.', ',') },
  encoding: { help: "the text's encoding", expects: "a name such as 'windows-1251'", accepts: isText },
  header: { help: 'the first row names the columns', ...SWITCH },
  skipRows: { help: 'lines to skip at the top', ...wholeNumber(0) },
  sheet: {
    help: 'the sheet of a workbook, or the array of a .npz file',
    expects: 'a name, or a number from 1',
    accepts: (value) => isText(value) || Number.isFinite(value),
  },
  transpose: { help: "cluster the file's columns, and not its rows", ...SWITCH },
};

const column: OptionSpec = { help: 'a column', ...COLUMN_NAME };

export const READ_OPTIONS: OptionSpecs<ReadOptions> = {
  ...FILE_OPTIONS,
  features: COMMON_OPTIONS.features,
  ignore: {
    help: 'columns to leave out',
    expects: 'a list of column names',
    accepts: (value) => Array.isArray(value) && value.every(isText),
  },
  weights: column,
  truth: column,
  categorical: { help: 'read every column as categories', ...SWITCH },
  missing: { ...COMMON_OPTIONS.missing, default: undefined },
  missingValues: MISSING_VALUES,
  encode: COMMON_OPTIONS.encode,
  text: column,
  memoryLimit: COMMON_OPTIONS.memoryLimit,
};

/** Parts the options that say how to read the file from the others. */
export function splitFileOptions<Options extends FileOptions>(
  options: Options,
): [FileOptions, Omit<Options, keyof FileOptions>] {
  const { delimiter, decimal, encoding, header, skipRows, sheet, transpose, ...others } = options;
  return [{ delimiter, decimal, encoding, header, skipRows, sheet, transpose }, others];
}
