import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';

/** Uniform numbers in [0, 1). */
export type Random = () => number;

/** The Mersenne twister, because its first draws already differ between neighbouring seeds. */
export function createRandom(seed: number): Random {
  const generator = mersenne(seed);
  return (): number => uniformFloat64(generator);
}
