// What the shaders ask of a hardware GPU, counted on a device that only records.
// The parity tests run the same tile sizes.

import { describe, expect, test } from 'vitest';
import { openGpuScanner } from '../../../src/backends/webgpu/raw/scanner.js';
import { open } from '../../../src/backends/webgpu/session.js';
import { Dataset } from '../../../src/data/dataset.js';
import { identityFrame } from '../../../src/data/frame.js';
import { budgetOf } from '../../../src/data/memory.js';
import { HOST_SCANNER } from '../../../src/data/scanner.js';
import { emptyStats } from '../../../src/data/stats/stats.js';
import { euclidean, geometryCount, pointPrototypes } from '../../../src/engine/passes.js';

const never = async () => {};

function recordingDevice() {
  const dispatches = [];
  let shader;
  const pass = {
    setPipeline(pipeline) {
      shader = pipeline;
    },
    setBindGroup() {},
    dispatchWorkgroups: (x, y = 1, z = 1) => dispatches.push({ ...shader, workgroups: x * y * z }),
    end() {},
  };
  const made = (descriptor) => descriptor;
  const device = {
    limits: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27, maxUniformBufferBindingSize: 2 ** 16 },
    features: new Set(),
    lost: new Promise(() => {}),
    queue: { writeBuffer() {}, submit() {}, onSubmittedWorkDone: never },
    pushErrorScope() {},
    popErrorScope: async () => null,
    createBuffer: ({ size }) => ({ size, mapAsync: never, getMappedRange: () => new ArrayBuffer(size), destroy() {} }),
    createCommandEncoder: () => ({ beginComputePass: () => pass, copyBufferToBuffer() {}, finish() {} }),
    createComputePipeline: ({ compute }) => compute.module,
    ...Object.fromEntries(
      ['ShaderModule', 'BindGroup', 'BindGroupLayout', 'PipelineLayout'].map((kind) => [`create${kind}`, made]),
    ),
  };
  return { device, dispatches };
}

/** The dispatches of the set-up, of a sweep and of an assignment. */
async function dispatchesOf([rows, features, clusters], recipe, categories = 0) {
  const { device, dispatches } = recordingDevice();
  const buffer = { buffer: {}, rows, cols: features, device };
  const scanner = await openGpuScanner({ device, checkCancelled: never }, HOST_SCANNER, buffer, []);
  const reader = { input: { rows } };
  const zeros = new Float64Array(features);
  const blank = { ...emptyStats({ codebook: null }, null, features), min: zeros, max: zeros };
  await scanner.measure(reader, { ...blank }, [], 'error');
  const stats = { ...blank, rows, totalWeight: rows };
  const dataset = new Dataset({ stats, reader, scanner }, identityFrame(features), never, categories);
  await scanner.draw(dataset, { offset: zeros, factor: zeros, base: 1, scale: 1 }, new Float64Array(0), never);
  const session = await open({ dataset, clusters, budget: budgetOf(), tuning: {} }, device);
  const geometry = new Float64Array(clusters * geometryCount(recipe, features, categories));
  const prototypes = { ...pointPrototypes(new Float64Array(clusters * features), clusters), geometry };
  await session.sweep(recipe, prototypes);
  await session.assign(recipe, prototypes, { labels: new Int32Array(rows) });
  return dispatches;
}

/**
 * The kernels whose work grows with rows × features. `raw/pack` gives each workgroup the same few values,
 * so a heavy dispatch of it has many.
 */
const HEAVY = /^(distances|sweep-(fused|split|(shared-)?moments)|raw\/(measure|importance))$/;

/**
 * The floats of the arrays that are live at once. A distance gives way to its weight,
 * unless the rule holds a value beside it.
 */
function floatsOf({ label, code }) {
  const constant = (name) => Number(new RegExp(`const ${name} = (\\d+)u`).exec(code)?.[1] ?? 0);
  const holds = code.includes('hold(i, a)') && !code.includes('const M_IS_TWO = true');
  const vectors = {
    sums: constant('ACCUMULATORS'),
    distances: code.includes('fn distances(') ? 4 * constant('DISTANCE_QUADS') : 0,
    held: holds && code.includes('fn weighRows(') ? 4 * constant('QUADS') : 0,
    row: label === 'sweep-fused' ? constant('FEATURES') : 0,
    weights: /moments$/.test(label) ? 4 * constant('MOMENT_QUADS') : 0,
  };
  return 4 * Object.values(vectors).reduce((sum, count) => sum + count);
}

/** The arguments by which a shader reads its prototypes, where those differ from lane to lane. */
const BY_LANE = /(center|geometry|scalars)\(quad, slots\[/;

const WORKLOADS = [
  ['a photo', [12e6, 3, 16]],
  ['a table', [2e6, 32, 16]],
  ['Fashion-MNIST', [60000, 784, 10]],
  ['Fashion-MNIST, finely', [60000, 784, 256]],
  ['embeddings', [200000, 384, 256]],
  ['pixels in few clusters', [1e6, 4, 8]],
];

describe.each(WORKLOADS)('on %s, %j', (_, shape) => {
  test.each([{ name: 'hard' }, { name: 'fuzzy', m: 2 }, { name: 'fuzzy', m: 1.1 }])(
    'the rule %j has 256 workgroups in each heavy dispatch, and at most 128 floats in an invocation',
    async (rule) => {
      const dispatches = await dispatchesOf(shape, euclidean(rule));
      const heavy = dispatches.filter(({ label }) => HEAVY.test(label));

      expect(new Set(heavy.map(({ label }) => label)).size).toBeGreaterThanOrEqual(4);
      // Few rows of few values are not heavy.
      const isHeavy = ({ label }) => shape[0] * shape[1] > 2 ** 24 || !label.startsWith('raw/');
      expect(
        heavy
          .filter((dispatch) => isHeavy(dispatch) && dispatch.workgroups < 256)
          .map(({ label, workgroups }) => [label, workgroups]),
      ).toEqual([]);
      expect(Math.max(...dispatches.map(floatsOf))).toSatisfy((floats) => floats >= 32 && floats <= 128);
      expect(dispatches.filter(({ code }) => BY_LANE.test(code))).toEqual([]);
    },
  );
});

test('among categories, where each lane reads its own entry of a prototype, those are in no uniform buffer', async () => {
  const dispatches = await dispatchesOf(
    [1000, 5, 3],
    { distance: 'categorical', rule: { name: 'fuzzy' }, sums: 'counts' },
    20,
  );
  const byLane = dispatches.filter(({ code }) => BY_LANE.test(code));
  expect(byLane.length).toBeGreaterThan(0);
  expect(byLane.filter(({ code }) => code.includes('var<uniform> prototypes'))).toEqual([]);
});
