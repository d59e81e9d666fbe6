import { loadReference } from '../../../backends/open.js';
import type { Projection } from '../../../engine/expansion.js';
import type { KernelFunction } from '../../../engine/kernel-product.js';
import type { Points } from '../../../math/arrays.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

/** The matrices of a `Projection`, in f64. `basis` is the landmarks and then the anchors. */
export async function projectionOf(
  kernel: KernelFunction,
  { rows: landmarks, features: width, values: factor }: Points,
  basis: Points,
  checkCancelled: CancellationCheck,
): Promise<Projection> {
  const kernelValue = (await loadReference()).KERNELS[kernel.name];
  const inverse = new Float32Array(landmarks ** 2);
  const transposed = new Float32Array(landmarks ** 2);
  const lengths = new Float32Array(basis.rows ** 2);
  const column = new Float64Array(landmarks);
  function fillLandmark(j: number): void {
    for (let i = j; i < landmarks; i++) {
      let rest = Number(i === j);
      for (let k = j; k < i; k++) rest -= factor[i * width + k] * column[k];
      column[i] = rest / factor[i * width + i];
      inverse[j * landmarks + i] = column[i];
      transposed[i * landmarks + j] = column[i];
      lengths[i * basis.rows + j] = factor[i * width + j];
    }
  }
  function fillAnchor(i: number): void {
    for (let j = 0; j < basis.rows; j++)
      lengths[j * basis.rows + i] = (j < landmarks ? 2 : 1) * kernelValue(kernel, basis, i, basis, j);
  }
  for (let point = 0; point < basis.rows; point++) {
    (point < landmarks ? fillLandmark : fillAnchor)(point);
    await checkCancelled();
  }
  return { landmarks, solvers: [inverse, transposed], lengths };
}
