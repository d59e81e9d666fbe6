import { DISTANCE, SUMS } from './parts';
import { LINE, TILE_ROWS } from './tile';

/** Writes one value for each row of whole tiles. */
export function pairwise(first: usize, rows: i32, columns: usize, results: usize): void {
  for (let done = 0, tile = first; done < rows; done += TILE_ROWS, tile += columns * LINE) {
    call_indirect<void>(DISTANCE, tile);
    call_indirect<void>(SUMS, tile, results + 4 * done);
  }
}
