import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** The Mersenne twister, because its first draws already differ between neighbouring seeds. */
export function createRandom(seed: number): Random {
  const generator = mersenne(seed);
  return (): number => uniformFloat64(generator);
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const order = [...items];
  for (let last = order.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}

export function drawWeighted(weights: Float64Array, random: Random): number {
  let total = 0;
  for (let row = 0; row < weights.length; row++) total += weights[row];
  let left = random() * total;
  let chosen = 0;
  for (let row = 0; row < weights.length && left >= 0; row++) {
    if (weights[row] > 0) chosen = row;
    left -= weights[row];
  }
  return chosen;
}
