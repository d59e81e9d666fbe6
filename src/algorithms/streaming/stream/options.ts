import type { Recipe } from '../../../engine/passes.js';
import { MAX_CLUSTERS } from '../../../fitting/options/common.js';
import { METRIC_OPTION, type MetricOption } from '../../../fitting/options/metric.js';
import { above, numberThat, type OptionSpecs, oneOf, wholeNumber } from '../../../option-spec.js';
import { outlierOptions } from '../../possibilistic/common/outliers.js';
import type { StructureOptions } from '../structures/structures.js';

export interface SpcOptions extends Omit<StructureOptions, 'maxSubclusters'>, MetricOption {
  /** The most structures. Default 64, or 30 if they are linked by typicality. */
  maxSubclusters?: number;
  /**
   * What makes structures one cluster: no valley of the `'density'` between them,
   * or the paper's `'typicality'` in each other. `'auto'` is the density for rows of a few features.
   * Default `'auto'`, unless an option of the paper's structures or links is given.
   */
  link?: 'auto' | 'density' | 'typicality';
  /** The radius of a new structure, on the scaled data. Default: from the first rows. */
  radius?: number;
  /** How many rows are held back at first, to tell the columns, any scaling and the radius by. Default 500. */
  warmup: number;
  /**
   * The form of a structure's covariance. Default: `'spherical'` if the first rows fill many dimensions and no `radius`
   * is given. Otherwise `'full'` up to 16 features, and `'diagonal'` above.
   */
  covariance?: 'full' | 'diagonal' | 'spherical';
  /** DBSCAN's distance within which two structures are linked. Default 0.95. */
  epsilon: number;
  /** DBSCAN's number of structures within `epsilon` that make one a core. Default 1. */
  minPoints: number;
  /** The least share of the remembered rows in a cluster. A smaller one is noise. Default 0.01. */
  minShare: number;
  /** A row whose typicalities add up to no more than this is labelled −1. Default 0. */
  outlierThreshold: number;
}

/** The default of `maxSubclusters`, for each kind of link. */
export const STRUCTURES = { density: 64, typicality: 30 };

const share = (expects: string): Pick<OptionSpecs<SpcOptions>['m'], 'expects' | 'accepts'> =>
  numberThat(expects, (value) => value >= 0 && value < 1);
const RATE = numberThat('from 0 to 10', (value) => value >= 0 && value <= 10);

export const SPC_OPTIONS: OptionSpecs<SpcOptions> = {
  link: {
    help: 'what joins structures',
    default: 'auto',
    ...oneOf('auto', 'density', 'typicality'),
  },
  maxSubclusters: {
    help: `the most structures (default: ${STRUCTURES.density}, or ${STRUCTURES.typicality} if linked by typicality)`,
    ...wholeNumber(1, MAX_CLUSTERS),
  },
  radius: { help: 'the radius of a new structure (default: from the first rows)', ...above(1e-140) },
  warmup: {
    help: 'the rows that are held back at first, to tell the radius by',
    default: 500,
    ...wholeNumber(1, 100000),
  },
  covariance: {
    help: "a structure's covariance (default: from the first rows)",
    ...oneOf('full', 'diagonal', 'spherical'),
  },
  m: {
    help: 'the fuzzifier of typicalities',
    default: 1.5,
    ...numberThat('from 1.05 to 10', (m) => m >= 1.05 && m <= 10),
  },
  gamma: { help: 'how fast the means forget earlier rows', default: 0, ...RATE },
  beta: { help: 'how fast the weights forget earlier rows', default: 0, ...RATE },
  minWeight: { help: 'the weight below which a structure is given up', default: 0.01, ...share('from 0 to below 1') },
  maxNlt: { help: 'it joins another if its negative log typicality there is below this', default: 3, ...above(0) },
  epsilon: { help: 'the distance within which structures are linked', default: 0.95, ...share('from 0 to below 1') },
  minPoints: { help: 'the structures within that distance that make one a core', default: 1, ...wholeNumber(1) },
  minShare: {
    help: 'the share of the rows below which a cluster is noise',
    default: 0.01,
    ...share('from 0 to below 1'),
  },
  outlierThreshold: outlierOptions(0).outlierThreshold,
  ...METRIC_OPTION,
};

export function recipeOf({ m, covariance }: Pick<SpcOptions, 'm' | 'covariance'>): Recipe {
  return {
    distance: (covariance ?? 'full') === 'full' ? 'mahalanobis' : 'weighted',
    rule: { name: 'possibilistic', m },
    sums: 'means',
  };
}
