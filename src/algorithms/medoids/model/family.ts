/** What the algorithms of medoids share: their options, and how their rows are read and labelled. */

import * as v from 'valibot';
import { optionError } from '../../../errors.js';
import type { Settings } from '../../../fitting/options/common.js';
import { permuted } from '../../../model/renumber.js';
import type { InputFormat, Representation } from '../../../model/representation.js';
import { fieldSchemas, parseSaved } from '../../../model/schema.js';
import type { ModelState } from '../../../model/stored.js';
import { numberThat, type OptionSpecs, oneOf } from '../../../option-spec.js';
import { phrase, setting } from '../../../phrase.js';
import type { DistanceFunction, MedoidState } from './state.js';

const METRICS = ['euclidean', 'manhattan', 'cosine', 'correlation', 'gower', 'dtw', 'precomputed'] as const;

export interface MedoidOptions {
  /**
   * The distance. `'gower'` takes numbers, categories and gaps together, and `'dtw'` series of any lengths. With
   * `'precomputed'`, the data is the square matrix of distances. A function gets the features of two rows.
   * Default `'euclidean'`. A model that was fitted with a function has `'custom'`.
   */
  metric: (typeof METRICS)[number] | 'custom' | DistanceFunction;
  /** Under `'dtw'`, how far two matched steps may lie apart, as a share of the longest series. Default 0.1. */
  window: number;
}

const WINDOW = 0.1;

const loadLabeller = (): Promise<typeof import('./labeller.js')> => import('./labeller.js');
const loadForms = (): Promise<typeof import('../distances/forms.js')> => import('../distances/forms.js');

/** Refuses the options that would distort a matrix of distances, or the steps of a series. */
function verifyMetric(_name: string, metric: unknown, settings: Settings & MedoidOptions): void {
  const { scale, encode, columnWeights, missing, window } = settings;
  if (metric !== 'dtw' && window !== WINDOW)
    throw optionError('window', window, phrase`is the band of time warping. Pass ${setting('metric', 'dtw')} with it.`);
  if (metric !== 'dtw' && metric !== 'precomputed') return;
  const given = {
    encode,
    columnWeights,
    scale: scale !== 'none' && scale,
    missing: metric !== 'dtw' && missing === 'keep',
  };
  const [option, value] = Object.entries(given).find(([, own]) => own) ?? [];
  const rows = metric === 'dtw' ? 'the steps of a series' : 'a matrix of distances';
  if (option) throw optionError(option, value, `does not suit ${rows}. Leave it out.`);
}

export const MEDOID_OPTIONS: OptionSpecs<MedoidOptions> = {
  metric: {
    help: 'the distance; with precomputed, the data is their matrix. A program may pass a function of two rows',
    default: 'euclidean',
    ...oneOf(...METRICS),
    accepts: (value) => typeof value === 'function' || [...METRICS, 'custom'].includes(value as string),
    verify: verifyMetric,
  },
  window: {
    help: "under dtw, how far two matched steps may lie apart, as a share of the series' length",
    default: WINDOW,
    ...numberThat('from 0 to 1', (value) => value >= 0 && value <= 1),
  },
};

function takesSeries(metric: MedoidOptions['metric']): boolean {
  return metric === 'dtw' || metric === 'custom' || typeof metric === 'function';
}

function inputFormat({ metric }: MedoidOptions, state?: ModelState): InputFormat {
  if (metric === 'precomputed')
    return {
      square: true,
      keepsOrigin: true,
      adapt: async (data, reading) => (await loadForms()).asDistances(data, reading, state?.medoids?.positions),
    };
  if (!takesSeries(metric)) return { findsCategories: metric === 'gower' };
  return {
    keepsOrigin: true,
    anyWidth: true,
    adapt: async (data, reading) => (await loadForms()).asSeries(data, reading),
  };
}

function parseState(state: unknown): Partial<ModelState> {
  const { finite, positive, whole } = fieldSchemas();
  const metric = v.variant('name', [
    v.object({ name: v.picklist(['euclidean', 'manhattan', 'cosine', 'correlation', 'precomputed', 'custom']) }),
    v.object({ name: v.literal('dtw'), band: whole, origin: finite, spread: positive }),
    v.object({
      name: v.literal('gower'),
      ranges: v.array(positive),
      weights: v.array(positive),
      categories: v.array(v.object({ count: whole, blanks: v.array(whole) })),
    }),
  ]);
  return parseSaved(v.object({ medoids: v.object({ metric, positions: v.array(whole) }) }), state);
}

const MEDOIDS: Representation<MedoidOptions> = {
  inputFormat,
  labeller: async (...given) => (await loadLabeller()).openLabeller(...given),
  async compareRows(...given) {
    const { compareRows } = await import('../analysis/compared-rows.js');
    return compareRows(...given);
  },
  async layOut(...given) {
    const { layOut } = await import('../analysis/layout.js');
    return layOut(...given);
  },
  reorder(state, order) {
    const medoids = state.medoids as MedoidState;
    return { ...state, medoids: { ...medoids, positions: permuted(medoids.positions, order) } };
  },
  parseState,
  revive({ medoids }, { metric }) {
    if (medoids?.metric.name !== 'custom') return;
    if (typeof metric !== 'function')
      throw optionError(
        'metric',
        metric,
        'is needed: this model was fitted with a function, which no file can hold. Open it with loadModel(saved, { metric }).',
      );
    medoids.metric.distance = metric;
  },
  check({ centers, state }) {
    const { metric, positions } = state.medoids as MedoidState;
    const features = centers[0]?.length;
    const isOutside = metric.name === 'precomputed' && positions.some((position) => position >= features);
    if (centers.length === 0 || positions.length !== centers.length || isOutside)
      throw new Error('its medoids do not suit its centers');
    if (metric.name !== 'gower') return;
    const { ranges, categories, weights } = metric;
    const width = categories.reduce((total, { count }) => total + count, ranges.length);
    if (width !== features || weights.length !== ranges.length + categories.length)
      throw new Error('its ranges do not suit its features');
  },
};

/** The fields of a definition that the family has in common. */
export const MEDOID_FAMILY = {
  tags: { takesMissing: true, updatesOnHost: true, distributes: false },
  defaults: { restarts: 8 },
  representation: MEDOIDS,
  withoutCheckpoint: 'Its search keeps no state that is worth saving',
  transform: ({ metric }: MedoidOptions) => (metric === 'cosine' || metric === 'correlation' ? { name: metric } : null),
  // Gaps are no fault under a metric that is defined for them. Gower's takes text, and scales by the ranges.
  implied: ({ metric, missing, encode }: Settings & MedoidOptions): Partial<Settings> => ({
    ...((metric === 'gower' || takesSeries(metric)) && missing === 'error' && { missing: 'keep' }),
    ...(metric === 'gower' && { encode: encode ?? true, scale: 'minmax' }),
  }),
};
