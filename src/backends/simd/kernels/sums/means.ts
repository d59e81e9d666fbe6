import { addTo, laneSums, mulAdd } from '../math';
import { features, LINE, moments, quads, tallies, VECTOR, weights } from '../tile';

/** Σ w x. The sums of four clusters × two features stay in registers. */
export function means(tile: usize, sums: usize): void {
  for (let quad: usize = 0; quad < quads; quad++) {
    const lines = weights + 4 * quad * LINE;
    const out = sums + (quad * (tallies + moments) + tallies) * VECTOR;
    for (let feature: usize = 0; feature < features; feature += 2) {
      // After an odd number of features comes a line of something else, whose sums are dropped.
      let column = tile + feature * LINE;
      let line = lines;
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let a2 = a0;
      let a3 = a0;
      let b0 = a0;
      let b1 = a0;
      let b2 = a0;
      let b3 = a0;
      do {
        const a = v128.load(column);
        const b = v128.load(column, LINE);
        let weight = v128.load(line);
        a0 = mulAdd(weight, a, a0);
        b0 = mulAdd(weight, b, b0);
        weight = v128.load(line, LINE);
        a1 = mulAdd(weight, a, a1);
        b1 = mulAdd(weight, b, b1);
        weight = v128.load(line, 2 * LINE);
        a2 = mulAdd(weight, a, a2);
        b2 = mulAdd(weight, b, b2);
        weight = v128.load(line, 3 * LINE);
        a3 = mulAdd(weight, a, a3);
        b3 = mulAdd(weight, b, b3);
        column += VECTOR;
        line += VECTOR;
      } while (line < lines + LINE);
      addTo(out + feature * VECTOR, laneSums(a0, a1, a2, a3));
      if (feature + 1 < features) addTo(out + (feature + 1) * VECTOR, laneSums(b0, b1, b2, b3));
    }
  }
}
