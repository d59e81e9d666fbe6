/** The passes of a session, asked of a device on rows that are not there. */

import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { openGpuScanner } from '../../src/backends/webgpu/raw/scanner.js';
import { open } from '../../src/backends/webgpu/session.js';
import { Dataset } from '../../src/data/dataset.js';
import { identityFrame } from '../../src/data/frame.js';
import { budgetOf } from '../../src/data/memory.js';
import { type GpuScanner, HOST_SCANNER } from '../../src/data/scanner.js';
import type { Schema } from '../../src/data/schema.js';
import type { RowReader } from '../../src/data/sources/reader.js';
import { type DataStats, emptyStats } from '../../src/data/stats/stats.js';
import { euclidean, geometryCount, type Prototypes, type Recipe } from '../../src/engine/passes.js';
import type { Session, SessionRequest } from '../../src/engine/session.js';

export type Size = readonly [rows: number, features: number, clusters: number];

/** Asks a device for some work. What comes before its call of `begin` is only there to set that up. */
export type Job = (device: GPUDevice, size: Size, begin: () => void) => Promise<unknown>;

const CATEGORIES_OF_A_FEATURE = 6;

export async function never(): Promise<void> {}

/** A memory limit that no machine's own memory changes. */
export const REQUEST: Pick<SessionRequest, 'budget' | 'tuning'> = { budget: budgetOf('64GB'), tuning: {} };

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

export const setUp: Job = async (device, size) => {
  const dataset = await datasetOn(device, size);
  const scanner = dataset.scanner as GpuScanner;
  const zeros = new Float64Array(dataset.features);
  await scanner.measure(dataset.reader, blankStats(dataset.features), Readable.from([]), 'error');
  await scanner.draw(dataset, { offset: zeros, factor: zeros, base: 1, scale: 1 }, new Float64Array(0), never);
  await open({ ...REQUEST, dataset, clusters: size[2] }, device);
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
