/** What a file may hold. Each limit lies far above real tables, and is checked before the memory is spent. */
import { InputError } from '../errors.js';
import { count } from '../text.js';
import { MAX_VOXELS } from '../vision/segmentation/raster.js';

export const MAX_COLUMNS = 100000;
/** The most rows of a sparse matrix, which may claim any number of empty ones. */
export const MAX_SPARSE_ROWS: number = 2 ** 27;
/** The most characters in a line of CSV, or in one JSON record. */
export const MAX_RECORD_CHARACTERS: number = 16 * 2 ** 20;
export const MAX_JSON_DEPTH = 64;
/** The most characters of JSON that is laid out by columns, and so must be parsed whole. */
export const MAX_DOCUMENT_CHARACTERS: number = 128 * 2 ** 20;
/** The size past which packed bytes may unpack to no more than `MAX_UNPACK_RATIO` times their own. */
const FREE_UNPACKED_BYTES: number = 256 * 2 ** 20;
const MAX_UNPACK_RATIO = 500;
/** The most bytes of XML in a sheet, and the most cells in its filled rows and columns. A sheet is read whole. */
export const MAX_WORKBOOK_BYTES: number = 400 * 2 ** 20;
export const MAX_SHEET_CELLS: number = 2 ** 25;
/** The most cells of a table that is transposed, which lies in memory. */
export const MAX_TRANSPOSED_CELLS: number = 2 ** 28;
export const MAX_ARCHIVE_ENTRIES = 10000;
/** The most bytes that are decoded in one piece: a page or a row group of Parquet, a buffer or a batch of Arrow. */
const MAX_BLOCK_BYTES: number = 2 ** 31 - 1;

export function overLimit(name: string, fault: string, remedy: string): InputError {
  return new InputError('over-limit', `${name} ${fault}. ${remedy}.`);
}

export function checkBlock(name: string, bytes: number): void {
  if (!(bytes <= MAX_BLOCK_BYTES)) {
    throw overLimit(
      name,
      `has a block of ${bytes} bytes, past the limit of 2 GB`,
      'Write it in smaller row groups or batches',
    );
  }
}

export function checkUnpacked(name: string, packed: number, unpacked: number): void {
  if (unpacked > Math.max(FREE_UNPACKED_BYTES, MAX_UNPACK_RATIO * packed))
    throw overLimit(
      name,
      `unpacks to over ${MAX_UNPACK_RATIO} times its size`,
      'If it really is a table, unpack it first',
    );
}

/** Refuses a raster with these sides if it has too many cells. */
export function checkVoxels(name: string, sides: readonly number[]): void {
  if (sides.reduce((product, side) => product * side) <= MAX_VOXELS) return;
  const shape = sides.join(' × ').replace(/^1 × /, '');
  throw overLimit(name, `is ${shape}, past the limit of ${count(MAX_VOXELS, 'voxel')}`, 'Crop it, or scale it down');
}
