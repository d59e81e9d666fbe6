import { distances, fieldsOf, LINE, quads, VECTOR } from '../tile';

/** Looks kernel values up. A target's first field is its column in the tile. */
export function precomputed(tile: usize): void {
  for (let target: usize = 0; target < 4 * quads; target++) {
    const line = tile + <usize>load<f32>(fieldsOf(target)) * LINE;
    const out = distances + target * LINE;
    for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
      v128.store(out + lane, v128.load(line + lane));
      v128.store(out + lane, v128.load(line + lane, VECTOR), VECTOR);
    }
  }
}
