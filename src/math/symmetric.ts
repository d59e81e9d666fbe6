/** Small symmetric matrices, flat and row-major, worked on in place: a stream has no time to allocate. */

/** Writes the lower triangular L with L Lᵀ = A, perhaps over A. No pivot is under `floor` times its entry of A. */
export function cholesky(matrix: Float64Array, size: number, into: Float64Array, floor: number = 1e-12): void {
  for (let row = 0; row < size; row++) {
    const least = Math.max(floor * matrix[row * size + row], Number.MIN_VALUE);
    for (let col = 0; col <= row; col++) {
      let rest = matrix[row * size + col];
      for (let k = 0; k < col; k++) rest -= into[row * size + k] * into[col * size + k];
      into[row * size + col] = col < row ? rest / into[col * size + col] : Math.sqrt(Math.max(rest, least));
    }
    for (let col = row + 1; col < size; col++) into[row * size + col] = 0;
  }
}

/** The logarithm of the volume, ln √det(L Lᵀ), from the Cholesky factor L. */
export function logVolume(lower: Float64Array, size: number): number {
  let total = 0;
  for (let row = 0; row < size; row++) total += Math.log(lower[row * size + row]);
  return total;
}

/** Turns x, whose values lie `stride` apart from `first` on, into L⁻¹ x, and gives its squared length. */
export function whitenVector(
  lower: Float64Array,
  size: number,
  values: Float64Array,
  first: number = 0,
  stride: number = 1,
): number {
  let squared = 0;
  for (let row = 0; row < size; row++) {
    let rest = values[first + row * stride];
    for (let k = 0; k < row; k++) rest -= lower[row * size + k] * values[first + k * stride];
    rest /= lower[row * size + row];
    values[first + row * stride] = rest;
    squared += rest * rest;
  }
  return squared;
}

const MOST_SWEEPS = 30;

/** Jacobi's method: leaves the eigenvalues on the diagonal of `matrix`, and turns the columns of `axes` with it. */
export function diagonalise(matrix: Float64Array, size: number, axes: Float64Array): void {
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const off = matrix[p * size + q];
        const first = matrix[p * size + p];
        const second = matrix[q * size + q];
        if (!(off * off > 1e-26 * Math.abs(first * second))) continue;
        const cotangent = (second - first) / (2 * off);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        rotate(matrix, size, p, q, size, cosine, tangent * cosine);
        rotate(matrix, size, p * size, q * size, 1, cosine, tangent * cosine);
        rotate(axes, size, p, q, size, cosine, tangent * cosine);
        turned = true;
      }
    }
  }
}

function rotate(
  values: Float64Array,
  size: number,
  p: number,
  q: number,
  stride: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < size * stride; k += stride) {
    const a = values[p + k];
    const b = values[q + k];
    values[p + k] = cosine * a - sine * b;
    values[q + k] = sine * a + cosine * b;
  }
}

export interface Eigensystem {
  /** The eigenvalues, from the least. `axes` has their eigenvectors. */
  values: number[];
  axes: number[][];
}

/** The eigenvalues and eigenvectors of a matrix, which is left as it is. */
export function eigen(matrix: ArrayLike<number>): Eigensystem {
  const size = Math.sqrt(matrix.length);
  const diagonal = Float64Array.from(matrix);
  const turned = diagonal.map((_, at) => Number(at % (size + 1) === 0));
  diagonalise(diagonal, size, turned);
  const order = Array.from({ length: size }, (_, k) => k).sort(
    (a, b) => diagonal[a * (size + 1)] - diagonal[b * (size + 1)],
  );
  return {
    values: order.map((k) => diagonal[k * (size + 1)]),
    axes: order.map((k) => order.map((_, j) => turned[j * size + k])),
  };
}

/** The upper triangular U with UᵀU = Σ⁻¹, row by row. It is L⁻¹ of the factor of Σ with its features in reverse. */
export function whitening(covariance: Float64Array, features: number): number[] {
  const lower = covariance.toReversed();
  cholesky(lower, features, lower);
  const inverse = lower.map((_, at) => Number(at % (features + 1) === 0));
  for (let col = 0; col < features; col++) whitenVector(lower, features, inverse, col, features);
  return [...inverse.reverse()].filter((_, at) => at % features >= Math.floor(at / features));
}
