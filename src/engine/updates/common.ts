import type { Update } from '../loop.js';
import type { Prototypes } from '../passes.js';

/** One update after another, from the same sums. Only the first may move the centers. */
export function chain(first: Update, second: Update): Update {
  return {
    shaders: first.shaders && second.shaders && [...first.shaders, ...second.shaders],
    apply: (prototypes, sums) => second.apply(first.apply(prototypes, sums), sums),
  };
}

export function withScalars(prototypes: Prototypes, k: number, of: (cluster: number) => number): Prototypes {
  const scalars = [...prototypes.scalars];
  scalars[k] = Float64Array.from({ length: prototypes.clusters }, (_, cluster) => of(cluster));
  return { ...prototypes, scalars };
}
