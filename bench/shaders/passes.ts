/** The passes of a session, asked of a device on rows that are not there. */

import { readdirSync } from 'node:fs';
import { openGpuScanner } from '../../src/backends/webgpu/raw/scanner.js';
import { open } from '../../src/backends/webgpu/session.js';
import { Dataset } from '../../src/data/dataset.js';
import { identityFrame } from '../../src/data/frame.js';
import type { Matrix } from '../../src/data/matrix.js';
import { budgetOf } from '../../src/data/memory.js';
import { HOST_SCANNER } from '../../src/data/scanner.js';
import type { Schema } from '../../src/data/schema.js';
import type { RowReader } from '../../src/data/sources/reader.js';
import { type DataStats, emptyStats } from '../../src/data/stats/stats.js';
import { ONE_PASS } from '../../src/engine/outlook.js';
import { euclidean, geometryCount, type Prototypes, type Recipe } from '../../src/engine/passes.js';
import type { Session, SessionRequest } from '../../src/engine/session.js';

export type Size = readonly [rows: number, features: number, clusters: number];

/** Asks a device for some work. What comes before its call of `begin` is only there to set that up. */
export type Job = (device: GPUDevice, size: Size, begin: () => void) => Promise<unknown>;

const CATEGORIES_OF_A_FEATURE = 6;
const CHUNK_ROWS = 4096;
/** A memory limit, so that this machine's own memory changes no figure. */
const MEMORY = '64GB';

export async function never(): Promise<void> {}

export const REQUEST: Pick<SessionRequest, 'budget' | 'tuning' | 'outlook'> = {
  budget: budgetOf(MEMORY),
  tuning: {},
  outlook: ONE_PASS,
};

function blankStats(features: number): DataStats {
  const zeros = new Float64Array(features);
  return { ...emptyStats({ codebook: null } as Schema, null, features), min: zeros, max: zeros };
}

/** Rows that are said to lie in a buffer of the device. */
export async function datasetOn(device: GPUDevice, [rows, features]: Size): Promise<Dataset> {
  const buffer = { buffer: {} as GPUBuffer, rows, cols: features, device };
  const scanner = await openGpuScanner({ backend: 'webgpu', device, checkCancelled: never }, HOST_SCANNER, buffer, []);
  const stats = { ...blankStats(features), rows, totalWeight: rows };
  const measurement = { stats, reader: { input: { rows } } as RowReader, scanner };
  return new Dataset(measurement, identityFrame(features), never, CATEGORIES_OF_A_FEATURE * features);
}

export async function sessionOn(device: GPUDevice, size: Size): Promise<Session> {
  return open({ ...REQUEST, dataset: await datasetOn(device, size), clusters: size[2] }, device);
}

export function prototypesOf(recipe: Recipe, [, features, clusters]: Size): Prototypes {
  const geometry = new Float64Array(clusters * geometryCount(recipe, features, CATEGORIES_OF_A_FEATURE * features));
  return { clusters, centers: new Float64Array(clusters * features), geometry, scalars: [] };
}

export function sweep(recipe: Recipe): Job {
  return async (device, size, begin) => {
    const session = await sessionOn(device, size);
    begin();
    await session.sweep(recipe, prototypesOf(recipe, size));
  };
}

export function labelling(recipe: Recipe): Job {
  return async (device, size, begin) => {
    const session = await sessionOn(device, size);
    begin();
    await session.assign(recipe, prototypesOf(recipe, size), { labels: new Int32Array(size[0]) });
  };
}

/** The set-up of rows that come from the host. */
export const setUp: Job = async (device, [rows, features, clusters]) => {
  const piece = new Float32Array(CHUNK_ROWS * features);
  async function* chunks(): AsyncIterable<Matrix> {
    for (let first = 0; first < rows; first += CHUNK_ROWS)
      yield { data: piece, rows: Math.min(CHUNK_ROWS, rows - first), cols: features };
  }
  const execution = { backend: 'webgpu', device, memoryLimit: MEMORY, checkCancelled: never } as const;
  const scanner = await openGpuScanner(execution, HOST_SCANNER, null, []);
  const reader = { input: { rows } } as RowReader;
  const stats = blankStats(features);
  await scanner.measure(reader, stats, chunks(), 'error');
  const dataset = new Dataset({ stats, reader, scanner }, identityFrame(features), never);
  await open({ ...REQUEST, dataset, clusters }, device);
  const zeros = new Float64Array(features);
  await scanner.draw(dataset, { offset: zeros, factor: zeros, base: 1, scale: 1 }, Float64Array.of(-1), never);
};

/** The updates that read more than plain means, with a recipe that has what they read. */
const UPDATE_RECIPES: readonly [RegExp, Recipe][] = [
  [/modes|cluster-weights|table-moves/, { distance: 'categorical', rule: { name: 'fuzzy', m: 1.3 }, sums: 'counts' }],
  [/separation|feature-weights|crisp/, { distance: 'weighted', rule: { name: 'fcs', m: 1.3 }, sums: 'variances' }],
  [/kernel-weights/, { distance: 'gaussian', rule: { name: 'anchored', m: 1.3 }, sums: 'gaussians' }],
  [/radii|normalisers/, euclidean({ name: 'epcm' })],
  [/./, euclidean({ name: 'fuzzy', m: 1.3 })],
];

/** An iteration with each update shader. The one on a sphere extrapolates too. */
export const updates: Job = async (device, size) => {
  const session = await sessionOn(device, size);
  for (const name of readdirSync('shaders/update').map((file) => file.replace('.wgsl', ''))) {
    const [, recipe] = UPDATE_RECIPES.find(([names]) => names.test(name)) as [RegExp, Recipe];
    const start = prototypesOf(recipe, size);
    const sphere = name === 'sphere' ? { center: new Float64Array(size[1]), radius: 1 } : undefined;
    const update = { shaders: [{ name }], apply: () => start, sphere };
    const extrapolation = sphere && { done: 0, most: 1 };
    await (await session.loop?.({ recipe, update, start, threshold: 0, extrapolation }))?.advance(1);
  }
};
