import { addTo, laneSums, mulAdd, splat } from '../math';
import { isPresent } from '../missing';
import {
  clusters,
  features,
  fields,
  fieldsOf,
  LINE,
  moments,
  momentsOf,
  prototypes,
  quads,
  tallies,
  VECTOR,
  weights,
} from '../tile';

/** Σ w x, with v for a missing x. The sums of four clusters stay in registers. */
export function filled(tile: usize, sums: usize): void {
  for (let quad: usize = 0; quad < quads; quad++) {
    const lines = weights + 4 * quad * LINE;
    const out = sums + (quad * (tallies + moments) + tallies) * VECTOR;
    for (let feature: usize = 0; feature < features; feature++) {
      let column = tile + feature * LINE;
      let line = lines;
      let sum0 = splat(0);
      let missing0 = splat(0);
      let sum1 = splat(0);
      let missing1 = splat(0);
      let sum2 = splat(0);
      let missing2 = splat(0);
      let sum3 = splat(0);
      let missing3 = splat(0);
      do {
        const has = isPresent(v128.load(column));
        const x = v128.and(v128.load(column), has);
        const weight0 = v128.load(line, 0);
        sum0 = mulAdd(weight0, x, sum0);
        missing0 = f32x4.add(missing0, v128.andnot(weight0, has));
        const weight1 = v128.load(line, LINE);
        sum1 = mulAdd(weight1, x, sum1);
        missing1 = f32x4.add(missing1, v128.andnot(weight1, has));
        const weight2 = v128.load(line, 2 * LINE);
        sum2 = mulAdd(weight2, x, sum2);
        missing2 = f32x4.add(missing2, v128.andnot(weight2, has));
        const weight3 = v128.load(line, 3 * LINE);
        sum3 = mulAdd(weight3, x, sum3);
        missing3 = f32x4.add(missing3, v128.andnot(weight3, has));
        column += VECTOR;
        line += VECTOR;
      } while (line < lines + LINE);
      const centers = v128.load(prototypes + (quad * fields + feature) * VECTOR);
      addTo(
        out + feature * VECTOR,
        mulAdd(laneSums(missing0, missing1, missing2, missing3), centers, laneSums(sum0, sum1, sum2, sum3)),
      );
    }
  }
}

/** `filled` where a row has weight in one cluster alone. Its work does not grow with the clusters. */
export function filledHard(tile: usize, sums: usize): void {
  for (let at: usize = 0; at < clusters * LINE; at += VECTOR) {
    if (!v128.any_true(v128.load(weights + at))) continue;
    const centers = fieldsOf(at / LINE);
    const out = momentsOf(sums, at / LINE);
    for (let row = at; row < at + VECTOR; row += 4) {
      const weight = load<f32>(weights + row);
      if (weight === 0) continue;
      for (let j: usize = 0; j < features; j++) {
        const x = v128.load32_zero(tile + j * LINE + (row % LINE));
        const value = v128.bitselect(x, v128.load32_zero(centers + j * VECTOR), isPresent(x));
        store<f32>(out + j * VECTOR, load<f32>(out + j * VECTOR) + weight * f32x4.extract_lane(value, 0));
      }
    }
  }
}
