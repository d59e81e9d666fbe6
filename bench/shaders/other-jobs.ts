/** The jobs that are neither sweeps nor labellings of plain rows. */

import { copyToBuffer } from '../../src/backends/webgpu/export.js';
import { open as openGraph } from '../../src/backends/webgpu/graph.js';
import { open as openMultiplier } from '../../src/backends/webgpu/multiplier.js';
import { open as openPairs } from '../../src/backends/webgpu/pairs.js';
import { open as openSparse } from '../../src/backends/webgpu/sparse/backend.js';
import { open as openStencil } from '../../src/backends/webgpu/stencil.js';
import { Dataset } from '../../src/data/dataset.js';
import { identityFrame } from '../../src/data/frame.js';
import { HOST_SCANNER } from '../../src/data/scanner.js';
import { measureSparse } from '../../src/data/sparse/measure.js';
import { SparseReader } from '../../src/data/sparse/reader.js';
import type { ExpansionPlan } from '../../src/engine/expansion.js';
import { type KernelFunction, type MultiplierRequest, sparseCoefficients } from '../../src/engine/kernel-product.js';
import { euclidean, PAIRWISE, pointPrototypes } from '../../src/engine/passes.js';
import { emptySums } from '../../src/engine/short-lists.js';
import type { Points } from '../../src/math/arrays.js';
import { datasetOn, type Job, never, prototypesOf, REQUEST, sessionOn } from './passes.js';

const HOST_REQUEST: MultiplierRequest = { ...REQUEST, work: 0, checkCancelled: never };
const GAUSSIAN: KernelFunction = { name: 'gaussian', rate: 1, offset: 0, degree: 1 };
const POLYNOMIAL: KernelFunction = { name: 'polynomial', rate: 1, offset: 1, degree: 3 };

/** The rows of an exact kernel fit, whose matrix is not kept, and of one whose matrix is. */
const EXACT_ROWS = 2 ** 16;
const KEPT_ROWS = 2 ** 13;
const LANDMARKS = 256;
const GROUPS = 96;
const SPARSE_CELLS = 100;

function points(rows: number, features: number): Points {
  return { rows, features, values: new Float64Array(rows * features) };
}

/** An iteration with an exact kernel and one with landmarks, and a product with a kept matrix. */
export const kernelPasses: Job = async (device, [rows, features, clusters]) => {
  const recipe = euclidean({ name: 'fuzzy', m: 1.3 });
  const square = new Float32Array(LANDMARKS ** 2);
  for (const [count, basis, projection] of [
    [EXACT_ROWS, EXACT_ROWS, undefined],
    [rows, LANDMARKS, { landmarks: LANDMARKS, solvers: [square, square], lengths: square }],
  ] satisfies [number, number, ExpansionPlan['projection']][]) {
    const { passes } = await openMultiplier(HOST_REQUEST, device);
    const targets = points(basis, features);
    const dataset = await datasetOn(device, [count, features, clusters]);
    const operands = { kernel: GAUSSIAN, rows: targets, targets };
    const start = pointPrototypes(new Float64Array(clusters * (features + basis)), clusters);
    const update = { shaders: [{ name: 'mean' }], apply: () => start };
    const plan = { operands, rows: { dataset, selves: null }, projection, roundingSteps: 1 };
    await (await passes?.loop(plan, { recipe, update, start, threshold: 0 }))?.advance(1);
  }
  const all = points(KEPT_ROWS, features);
  const terms = sparseCoefficients(new Float64Array(KEPT_ROWS * clusters).fill(1), clusters);
  const multiplier = await openMultiplier(HOST_REQUEST, device);
  await multiplier.kernelProduct({ kernel: POLYNOMIAL, rows: all, targets: all, reused: true }, terms);
};

/** Sweeps over short lists: through groups, and exact. */
export const listPasses: Job = async (device, size) => {
  const clusters = size[2];
  const session = await sessionOn(device, size);
  const prototypes = prototypesOf(PAIRWISE, size);
  const starts = Array.from({ length: GROUPS + 1 }, (_, group) => Math.floor((group * clusters) / GROUPS));
  for (const name of ['hard', 'fuzzy', 'entropy', 'noise'] as const) {
    const length = name === 'hard' ? 1 : 16;
    for (const probing of [null, { starts, probes: 4 }]) {
      const recipe = { ...euclidean({ name, m: 1.3 }), shortList: { length, nearest: length, probing } };
      await session.searchLists(recipe, prototypes, { sums: emptySums(prototypes) });
    }
  }
  const priced = { ...prototypes, scalars: [new Float64Array(clusters)] };
  const shortList = { length: 16, nearest: 16, probing: null, isPriced: true };
  for (const distance of ['euclidean', 'partial', 'kl'] as const)
    await session.searchLists({ ...euclidean({ name: 'fuzzy', m: 1.3 }), distance, shortList }, priced, {
      sums: emptySums(priced),
    });
};

/** The passes over sparse rows, with whole lists and with short ones. */
export const sparsePasses: Job = async (device, [rows, cols, clusters]) => {
  const indptr = new Uint32Array(rows + 1).map((_, row) => row * SPARSE_CELLS);
  const indices = new Int32Array(rows * SPARSE_CELLS).map((_, at) => at % cols);
  const matrix = { indptr, indices, data: new Float32Array(indices.length).fill(1), rows, cols };
  const reader = new SparseReader(matrix, { names: null, transforms: [], encoding: [], codebook: null });
  const stats = await measureSparse(reader, { weights: null, missing: 'error', checkCancelled: never });
  const dataset = new Dataset({ stats, reader, scanner: HOST_SCANNER }, identityFrame(cols), never);
  const backend = await openSparse({ ...REQUEST, dataset, clusters }, device);
  await backend.write(pointPrototypes(new Float64Array(clusters * cols), clusters));
  for (const distance of ['euclidean', 'kl'] as const) {
    for (const length of [1, 16, clusters]) {
      const rule = { name: length > 1 ? 'fuzzy' : 'hard', m: 1.3 } as const;
      const recipe = { ...euclidean(rule), distance, shortList: { length, nearest: length, probing: null } };
      await backend.search(recipe, [], { tallies: [] });
    }
  }
  await backend.move(await backend.momentLengths());
};

/** The pairwise passes, the results in buffers, a graph of neighbours and a stencil. */
export const otherPasses: Job = async (device, size) => {
  const [rows, features] = size;
  const session = await sessionOn(device, size);
  const targets = prototypesOf(PAIRWISE, size);
  for (const reduction of ['within', 'nearest', 'denser', 'lengths'] as const)
    await session.pairwise(reduction, targets);
  await session.assignToBuffers?.(PAIRWISE, targets, { labels: {}, memberships: {} });
  await copyToBuffer(device, new Int32Array(rows), {});
  const queries = points(2 ** 14, features);
  await session.orthants?.(queries, 4);

  const graph = await openGraph(HOST_REQUEST, device);
  await graph.neighbours(queries, queries, 15);
  const links = { starts: new Int32Array(queries.rows + 1), columns: new Int32Array(1), values: new Float64Array(1) };
  await graph.sparseProduct(links, queries, 1);

  const planes = [0, 1, 2].map(() => new Float32Array(rows));
  const stencil = { guide: planes, values: planes, margin: 0, offsets: Array(26).fill(0), rank: 7, reach: 1 };
  await (await openStencil(HOST_REQUEST, device)).smooth(stencil, planes);
};

/** The distances of a block of rows from some targets, under each metric of medoids. */
export const pairPasses: Job = async (device, [rows, features, count]) => {
  const backend = await openPairs(HOST_REQUEST, device);
  const operands = { rows: points(rows, features), targets: points(count, features), count };
  const ones = Array(features).fill(1);
  for (const name of ['euclidean', 'squared', 'manhattan'] as const)
    for (const gaps of [null, { weights: ones, caps: ones, unknown: 1 }])
      await backend.compare({ metric: { name, gaps }, ...operands });
  await backend.compare({ metric: { name: 'dtw', band: 12 }, ...operands });
};
