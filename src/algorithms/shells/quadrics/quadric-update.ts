import type { Movement, Update } from '../../../engine/loop.js';
import { MASS, type Prototypes, type Sums } from '../../../engine/passes.js';
import { distanceBetween } from '../../../math/vectors.js';
import { type Quadric, quadricPrototypes, quadricsOf, withOrigin } from './quadric.js';
import { fitMoments, type QuadricKind } from './quadric-fit.js';

/** Less mass than this share of the largest places no shell. */
const LEAST_SHARE = 1e-9;
/** An eigenvector of sums of fourth powers magnifies their rounding about so many times. */
const ROUNDING_GAIN = 200;

/** Each shell's next quadric. One without rows stays. */
export function nextQuadrics(
  quadrics: readonly Quadric[],
  kindOf: (cluster: number) => QuadricKind,
  { tallies, moments }: Sums,
): Quadric[] {
  const width = moments.length / quadrics.length;
  const least = LEAST_SHARE * Math.max(...tallies[MASS]);
  return quadrics.map((old, i) => {
    const next =
      tallies[MASS][i] > least ? fitMoments(kindOf(i), moments.subarray(i * width, (i + 1) * width), old.origin) : null;
    return next && next.radius > 1e-6 && Number.isFinite(next.error) ? next : old;
  });
}

/** How far the shells moved: the change of f near each one's origin, whichever sign f has. */
function movement(before: Prototypes, after: Prototypes, epsilon: number): Movement {
  const earlier = quadricsOf(before);
  const moves = quadricsOf(after).map((next, i) => {
    const size = 1 / Math.max(1, Math.hypot(...next.quadratic));
    const listed = ({ quadratic, linear, constant }: Quadric): number[] => [
      ...quadratic.map((value) => value * size ** 2),
      ...linear.map((value) => value * size),
      constant,
    ];
    const old = listed(withOrigin(earlier[i], next.origin));
    const now = listed(next);
    return Math.min(
      distanceBetween(old, now),
      distanceBetween(
        old,
        now.map((value) => -value),
      ),
    );
  });
  const shift = Math.max(...moves);
  return { shift, beyondRounding: shift - ROUNDING_GAIN * epsilon };
}

export function quadricUpdate(kind: QuadricKind): Update {
  return {
    apply: (prototypes, sums) => ({
      ...quadricPrototypes(
        nextQuadrics(quadricsOf(prototypes), () => kind, sums),
        [],
      ),
      scalars: prototypes.scalars,
    }),
    movement,
  };
}
