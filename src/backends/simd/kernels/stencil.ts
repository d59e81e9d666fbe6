// Each cell becomes a mean of itself and of the neighbours whose guides are like its own, four cells at a time.
import { VECTOR } from './tile';

/**
 * Smooths the cells from `first` up to `end`, which are addresses in the first plane. Planes are `stride` bytes apart:
 * `guides` of the guide, `values` of values, and then the results. `offsets` lists the steps to the neighbours,
 * in bytes. `scratch` has a vector for each neighbour, and then `rank` more.
 */
export function stencil(
  first: usize,
  end: usize,
  stride: usize,
  guides: usize,
  values: usize,
  offsets: usize,
  neighbours: usize,
  rank: usize,
  scratch: usize,
  leastReach: f32,
  mostReach: f32,
  strayReach: f32,
): void {
  const least = scratch + neighbours * VECTOR;
  const last = least + (rank - 1) * VECTOR;
  for (let cell = first; cell < end; cell += VECTOR) {
    for (let place = least; place <= last; place += VECTOR) v128.store(place, f32x4.splat(mostReach));
    for (let k: usize = 0; k < neighbours; k++) {
      const step = load<usize>(offsets + 4 * k);
      let passed = f32x4.splat(0);
      for (let at = cell; at < cell + guides * stride; at += stride) {
        const difference = f32x4.sub(v128.load(at + step), v128.load(at));
        passed = f32x4.add(passed, f32x4.mul(difference, difference));
      }
      v128.store(scratch + k * VECTOR, passed);
      // Keeps the least distances in rising order.
      for (let place = least; place <= last; place += VECTOR) {
        const held = v128.load(place);
        v128.store(place, f32x4.pmin(held, passed));
        passed = f32x4.pmax(held, passed);
      }
    }
    const stray = f32x4.mul(f32x4.splat(strayReach), v128.load(last));
    const reach = f32x4.pmin(f32x4.splat(mostReach), f32x4.pmax(f32x4.splat(leastReach), stray));
    const inverse = f32x4.div(f32x4.splat(1), reach);
    let mass = f32x4.splat(1);
    for (let place = scratch; place < least; place += VECTOR) {
      const root = f32x4.mul(f32x4.pmax(f32x4.splat(0), f32x4.sub(reach, v128.load(place))), inverse);
      v128.store(place, f32x4.mul(root, root));
      mass = f32x4.add(mass, v128.load(place));
    }
    for (let at = cell + guides * stride; at < cell + (guides + values) * stride; at += stride) {
      const own = v128.load(at);
      let pull = f32x4.splat(0);
      for (let k: usize = 0; k < neighbours; k++) {
        const rise = f32x4.sub(v128.load(at + load<usize>(offsets + 4 * k)), own);
        pull = f32x4.add(pull, f32x4.mul(v128.load(scratch + k * VECTOR), rise));
      }
      v128.store(at + values * stride, f32x4.add(own, f32x4.div(pull, mass)));
    }
  }
}
