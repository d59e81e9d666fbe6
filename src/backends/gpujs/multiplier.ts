/** The kernel product on WebGL2. Kernel values are computed for a chunk of targets at a time, and never kept. */
import {
  type KernelFunction,
  type KernelMultiplier,
  type MultiplierRequest,
  type Operands,
  type SparseCoefficients,
  withoutUpdates,
} from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import type { Texture } from '../../platform/gpu-js-types.js';
import { packPoints } from '../kernel-layout.js';
import { type Grid, openPrograms, type Programs } from './context.js';
import { LANES, runsFor, type Slab, squaredDistances, upload } from './slabs.js';

const CHUNK = 128;
/** How many chunks are added up in f32 on the GPU. Those sums are added in f64. */
const CHUNKS_IN_F32 = 32;

function kernelSource({ name, degree }: KernelFunction, features: number): string {
  if (name === 'precomputed') return 'const column = points[z][0]; return rows[column][y][x];';
  if (name === 'gaussian') return `${squaredDistances(features)} return Math.exp(-rate * total);`;
  return `let total = 0; for (let j = 0; j < ${features}; j++) { total += rows[j][y][x] * points[z][j]; }
    const base = rate * total + offset; return ${Array(degree).fill('base').join(' * ')};`;
}

function load(programs: Programs, { rows: points }: Operands, runs: number): Slab[] {
  const { rows, features } = points;
  const height = LANES * runs;
  return Array.from({ length: Math.ceil(rows / height) }, (_, index) => {
    const first = index * height;
    const own = Math.min(height, rows - index * height);
    const packed = new Float32Array(height * features);
    packPoints(points, first, height, packed);
    return { first, rows: own, texture: upload(programs, packed, runs) };
  });
}

/** One chunk of the targets. The last is filled up with targets whose coefficients are 0. */
function chunkAt(
  { kernel, targets }: Operands,
  { indices, columns, coefficients }: SparseCoefficients,
  first: number,
): { points: Grid; weights: Grid } {
  const width = kernel.name === 'precomputed' ? 1 : targets.features;
  const points = new Float32Array(CHUNK * width);
  const weights = new Float32Array(CHUNK * columns);
  for (const [at, index] of indices.slice(first, first + CHUNK).entries()) {
    points.set(
      kernel.name === 'precomputed' ? [index] : targets.values.subarray(index * width, (index + 1) * width),
      at * width,
    );
  }
  weights.set(coefficients.subarray(first * columns, (first + CHUNK) * columns));
  return { points: { values: points, size: [width, CHUNK] }, weights: { values: weights, size: [columns, CHUNK] } };
}

export async function open({ checkCancelled, tuning }: MultiplierRequest): Promise<KernelMultiplier> {
  const programs = await openPrograms();
  let loaded: { operands: Operands; runs: number; slabs: Slab[] } | undefined;
  let results = new Float64Array(0);

  async function addSlab(operands: Operands, terms: SparseCoefficients, slab: Slab, runs: number): Promise<void> {
    const { columns, indices } = terms;
    const { rate, offset } = operands.kernel;
    const size = [LANES, runs, columns];
    const value = kernelSource(operands.kernel, operands.rows.features);
    const product = `let sum = 0; for (let k = 0; k < ${CHUNK}; k++) { sum += kernel[k][y][x] * weights[k][z]; } return before[z][y][x] + sum;`;
    for (let first = 0; first < indices.length; ) {
      let before: Texture = programs.draw(size, {}, 'return 0;');
      for (let chunk = 0; chunk < CHUNKS_IN_F32 && first < indices.length; chunk++, first += CHUNK) {
        const { points, weights } = chunkAt(operands, terms, first);
        const kernel = programs.draw([LANES, runs, CHUNK], { rows: slab.texture, points, rate, offset }, value);
        const next = programs.draw(size, { kernel, weights, before }, product);
        programs.release(kernel, before);
        before = next;
        await checkCancelled();
      }
      const sums = programs.read(size, { before }, 'return before[z][y][x];');
      programs.release(before);
      for (let row = 0; row < slab.rows; row++)
        for (let col = 0; col < columns; col++)
          results[(slab.first + row) * columns + col] += sums[col * LANES * runs + row];
    }
  }

  return {
    backend: 'gpujs',
    epsilon: F32_EPSILON,
    async kernelProduct(
      operands,
      terms,
      { keep, first, rows } = withoutUpdates(operands, terms),
    ): Promise<Float64Array> {
      const { columns } = terms;
      const runs = runsFor(
        operands.rows.rows,
        LANES * Math.max(operands.rows.features, CHUNK, columns),
        tuning.shardBytes,
      );
      if (loaded?.operands !== operands || loaded.runs !== runs) {
        programs.release(...(loaded?.slabs ?? []).map(({ texture }) => texture));
        loaded = { operands, runs, slabs: load(programs, operands, runs) };
      }
      if (results.length !== operands.rows.rows * columns) results = new Float64Array(operands.rows.rows * columns);
      for (let at = 0; at < results.length; at++) results[at] *= keep[at % columns];
      for (const slab of loaded.slabs) if (slab.first + slab.rows > first) await addSlab(operands, terms, slab, runs);
      return results.slice(first * columns, (first + rows) * columns);
    },
    close: async (): Promise<void> => programs.close(),
  };
}
