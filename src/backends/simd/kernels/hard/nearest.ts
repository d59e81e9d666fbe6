import { DISTANCE } from '../parts';
import { LINE, nearestLine, spare, TILE_ROWS } from '../tile';
import { beginBlock } from '../wide';

/**
 * Writes each row's nearest center and its squared distance from it, where their addresses are not 0. Its hole is that
 * of `sweepHard`. No membership is worked out, and most centers are ruled out without their exact distances.
 */
export function nearest(first: usize, rows: i32, columns: usize, labels: usize, distances: usize): void {
  beginBlock();
  for (let done = 0, tile = first; done < rows; done += TILE_ROWS, tile += columns * LINE) {
    call_indirect<void>(DISTANCE, tile);
    if (labels) memory.copy(labels + 4 * done, spare, LINE);
    if (distances) memory.copy(distances + 4 * done, nearestLine, LINE);
  }
}
