/** The next pose of a template, from its sums of matches (Wang 2009, equations 23, 24, 32, 37 and 40). */

import type { Vector } from '../../../math/vectors.js';
import type { Pose } from './template.js';

export type Transform = 'similarity' | 'axes' | 'affine';

/** The share of the weight that holds a template where it lies, so that points on a line cannot flatten it. */
const INERTIA = 0.01;

export function matrixProduct([a, b, c, d]: Readonly<Vector>, [e, f, g, h]: Readonly<Vector>): Vector {
  return [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
}

function inverse([a, b, c, d]: Readonly<Vector>): Vector {
  const determinant = a * d - b * c;
  return [d / determinant, -b / determinant, -c / determinant, a / determinant];
}

function transposed([a, b, c, d]: Readonly<Vector>): Vector {
  return [a, c, b, d];
}

export function rotationMatrix(angle: number): Vector {
  return [Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle)];
}

/** The matrix of its kind that takes the matching points nearest to the rows, by their covariances. */
function bestMatrix(transform: Transform, old: Vector, across: Vector, within: Vector): Vector {
  if (transform === 'affine') return matrixProduct(across, inverse(within));
  if (transform === 'similarity') {
    const [cosine, sine] = [across[0] + across[3], across[2] - across[1]].map(
      (value) => value / (within[0] + within[3]),
    );
    return [cosine, -sine, sine, cosine];
  }
  const scales = [Math.hypot(old[0], old[2]), Math.hypot(old[1], old[3])];
  const rotation = rotationMatrix(
    Math.atan2(across[2] * scales[0] - across[1] * scales[1], across[0] * scales[0] + across[3] * scales[1]),
  );
  const aligned = matrixProduct(transposed(rotation), across);
  return matrixProduct(rotation, [aligned[0] / within[0], 0, 0, aligned[3] / within[3]]);
}

/**
 * The translation is solved for together with the matrix, where the paper takes turns.
 * Matching points follow a pose, so each step falls short; `stride` times the way to the rows makes up for that.
 */
export function nextPose(
  transform: Transform,
  { center, matrix }: Pose,
  mass: number,
  moments: ArrayLike<number>,
  stride: number,
): Pose {
  const [gx, gy, px, py, ...second] = Array.from(moments, (value) => value / mass);
  const matched = [second[4] - px * px, second[5] - px * py, second[5] - px * py, second[6] - py * py];
  const crossed = [second[0] - gx * px, second[1] - gx * py, second[2] - gy * px, second[3] - gy * py];
  const back = inverse(matrix);
  const aimed = crossed.map((value, at) => matched[at] + stride * (value - matched[at]));
  const across = matrixProduct(aimed, transposed(back)).map((value, at) => value + INERTIA * matrix[at]);
  const within = matrixProduct(matrixProduct(back, matched), transposed(back)).map(
    (value, at) => value + (at % 3 === 0 ? INERTIA : 0),
  );
  const next = bestMatrix(transform, matrix, across, within);
  const moved = matrixProduct(next, back);
  const x = px + stride * (gx - px);
  const y = py + stride * (gy - py);
  return {
    center: [center[0] + x - moved[0] * px - moved[1] * py, center[1] + y - moved[2] * px - moved[3] * py],
    matrix: next,
  };
}
