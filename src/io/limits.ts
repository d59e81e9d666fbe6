/** What a file may hold. Each limit lies far above real tables, and is checked before the memory is spent. */
import { InputError } from '../errors.js';

export const MAX_COLUMNS = 100000;
/** The most characters in a line of CSV, or in one JSON record. */
export const MAX_RECORD_CHARACTERS: number = 16 * 2 ** 20;
export const MAX_JSON_DEPTH = 64;
/** The size past which a gzipped file may unpack to no more than `MAX_GUNZIP_RATIO` times its own. */
export const FREE_GUNZIP_BYTES: number = 256 * 2 ** 20;
export const MAX_GUNZIP_RATIO = 500;
/** The most bytes of what must be decoded in one piece: a page or a row group of Parquet, a buffer or a batch of Arrow. */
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
