/** Turns the options into a kernel in working coordinates, and warns of a kernel that will not serve. */

import type { Sample } from '../../../data/points.js';
import { type KernelFunction, PRECOMPUTED } from '../../../engine/kernel-product.js';
import { type Warning, warning } from '../../../errors.js';
import type { TrainingData } from '../../../fitting/prepare/prepare.js';
import { squaredDistance, sum } from '../../../math/arrays.js';
import { medianNeighbourDistance } from '../../../math/vectors.js';
import { optionName, type Phrase, phrase, setting } from '../../../phrase.js';
import type { KernelOptions } from './options.js';

export interface ChosenKernel {
  kernel: KernelFunction;
  params: Partial<KernelOptions>;
}

/**
 * The bounds on a Gaussian kernel's rate. Past them f32 would overflow, and the kernel is constant, or the identity,
 * already.
 */
const RATES = [2 ** -100, 2 ** 60];
const WIDTH_ROWS = 512;
/** The kernel value between a typical row and its nearest neighbour below which the kernel counts as the identity. */
const LEAST_NEIGHBOUR = 0.01;
/** The rows' squared spread in feature space, over their squared length, below which the kernel counts as constant. */
const LEAST_VARIATION = 1e-3;

/** The default σ: half the distance within which the share `share` of the pairs of different rows lie. */
export function defaultWidth({ rows, features, values, weights }: Sample, share: number): number {
  const stride = Math.ceil(rows / (2 * WIDTH_ROWS));
  const pairs: { squared: number; weight: number }[] = [];
  for (let a = 0; a < rows; a += stride) {
    for (let b = 0; b < a; b += stride) {
      const squared = squaredDistance(values, a, values, b, features);
      if (squared > 0) pairs.push({ squared, weight: weights[a] * weights[b] });
    }
  }
  let missing = share * sum(pairs.map(({ weight }) => weight));
  for (const { squared, weight } of pairs.sort((a, b) => a.squared - b.squared)) {
    missing -= weight;
    if (missing <= 0) return Math.sqrt(squared) / 2;
  }
  return 1;
}

/** The kernel that the options ask for, in working coordinates. `width` gives the default σ there. */
export function chooseKernel(
  options: KernelOptions,
  { dataset, moments }: TrainingData,
  width: () => number,
): ChosenKernel {
  const { unit } = dataset.frame;
  if (options.kernel === 'precomputed') return { kernel: PRECOMPUTED, params: {} };
  const dot: KernelFunction = { ...PRECOMPUTED, name: 'polynomial' };
  if (options.kernel === 'linear') return { kernel: dot, params: {} };
  if (options.kernel === 'gaussian') {
    const { sigma = width() * unit } = options;
    const rate = Math.min(Math.max((unit / sigma) ** 2 / 2, RATES[0]), RATES[1]);
    return { kernel: { ...dot, name: 'gaussian', rate }, params: { sigma } };
  }
  const square = sum(moments.mean.map((value) => value * value)) + moments.spread ** 2 || 1;
  const { degree = 2, gamma = 1 / (square * unit ** 2), coef0 = 1 } = options;
  // Dividing by the usual row's base keeps the power within f32.
  const base = gamma * unit ** 2 * square + coef0;
  const kernel = { ...dot, rate: Math.max((gamma * unit ** 2) / base, RATES[0]), offset: coef0 / base, degree };
  return { kernel, params: { degree, gamma, coef0 } };
}

/**
 * Warns of a kernel that is nearly the identity or nearly constant. `variation` is the rows' squared spread in feature
 * space, over their mean squared length.
 */
export function kernelWarnings(
  { kernel, params }: ChosenKernel,
  { dataset, moments }: TrainingData,
  rows: Sample,
  variation: number,
  width: () => number,
): Warning[] {
  if (moments.spread === 0) return [];
  const isGaussian = kernel.name === 'gaussian';
  const better = (): Phrase => phrase`Try ${setting('sigma', Number((width() * dataset.frame.unit).toPrecision(3)))}.`;
  const details = isGaussian ? { value: params.sigma } : {};
  const given = phrase`With ${optionName('sigma')} ${params.sigma}, the`;
  if (isGaussian && Math.exp(-kernel.rate * medianNeighbourDistance(rows)) < LEAST_NEIGHBOUR) {
    const message = phrase`${given} kernel is nearly the identity: most rows resemble no other. ${better()}`;
    return [warning('identity-kernel', message, details)];
  }
  if (variation >= LEAST_VARIATION) return [];
  const remedy = {
    gaussian: better,
    polynomial: () => phrase`Scale the data, or raise ${optionName('gamma')}.`,
    precomputed: () => 'Center it, or narrow it.',
  };
  const message = phrase`${isGaussian ? given : 'The'} kernel is nearly constant: all rows look alike. ${remedy[kernel.name]()}`;
  return [warning('constant-kernel', message, details)];
}
