/** The options of the shell algorithms. */

import { optionError } from '../../../errors.js';
import { MAX_CLUSTERS, type Settings } from '../../../fitting/options/common.js';
import { above, CALLBACK, numberThat, type OptionSpecs, wholeNumber } from '../../../option-spec.js';
import type { TemplateData } from '../templates/built-in.js';
import type { Transform } from '../templates/pose-update.js';

export interface ShellOptions {
  /** The distance between neighbouring points along a shape. Default: from the data. */
  spacing?: number;
  /** How far from a shape its points lie. Default: from the data. */
  band?: number;
  /** How many prototypes search at once. */
  prototypes: number;
}

export interface BandOptions {
  /** A row whose typicalities add up to at most this is labelled −1. The default, 0.2, is two bands from a shape. */
  outlierThreshold: number;
}

export interface CurveOptions {
  /**
   * The least `significance` of a shape. At the default, 0, chance alone gives under one shape in a picture,
   * and at 2 one in 100 pictures.
   */
  minSignificance?: number;
  /** The angle of a picture's gradient at a point, in radians. The list from `edgePoints` brings it along. */
  gradientAngle?(x: number, y: number): number;
}

export interface BoundaryOptions extends ShellOptions, BandOptions, CurveOptions {
  /** The fewest points on a curve. Default 15. */
  minClusterSize: number;
  /** Whether to find lines and circles only. Default false. */
  circular: boolean;
}

export interface GivenShellOptions extends ShellOptions, BandOptions {
  /** The fuzzifier, unless `possibilistic` is set. Default 2. */
  m: number;
  /** Whether shells take only the rows within their band, so that there can be outliers. Default false. */
  possibilistic: boolean;
}

export interface SurfaceOptions extends ShellOptions, BandOptions {
  /** The least share of the points on a shape. Default 0.01. */
  minShare: number;
}

export interface TemplateOptions extends ShellOptions, BandOptions, CurveOptions {
  /** The shape to find: the name of a built-in template, or your own. Default `'circle'`. */
  template: string | TemplateData;
  /** How a copy may differ. Default `'similarity'`, or what the template's name stands for. */
  transform?: Transform;
  /**
   * The least size of a shape. A size is the outline's root mean square distance from its centroid: a circle's radius.
   * Default: from the data.
   */
  minSize?: number;
  /** The largest size of a shape. Default: from the data. */
  maxSize?: number;
  /** The most that a copy is stretched. Default 4. */
  maxAspect: number;
  /** The least share of a shape's outline that has points. Default 0.65. */
  minCoverage: number;
}

export function shellOptions(prototypes: number): OptionSpecs<ShellOptions> {
  return {
    spacing: { help: 'the distance between neighbouring points along a shape (default: from the data)', ...above(0) },
    band: {
      help: 'how far from a shape its points lie (default: from the data)',
      ...above(0),
      verify(_name: string, _value: unknown, { scale }: Settings): void {
        if (scale === 'none') return;
        throw optionError('scale', scale, `is '${scale}', but scaling would distort the shapes. Leave it out.`);
      },
    },
    prototypes: { help: 'how many prototypes search at once', default: prototypes, ...wholeNumber(1, MAX_CLUSTERS) },
  };
}

export const BAND_OPTIONS: OptionSpecs<BandOptions> = {
  outlierThreshold: {
    help: 'rows whose typicalities add up to no more than this are outliers',
    default: 0.2,
    ...above(0),
  },
};

export const CURVE_OPTIONS: OptionSpecs<CurveOptions> = {
  minSignificance: {
    help: 'the bar for a shape: chance passes it 10^−this times in a picture (default: 0)',
    ...numberThat('from -20 to 1000', (bar) => bar >= -20 && bar <= 1000),
  },
  gradientAngle: {
    help: "the angle of a picture's gradient at a point",
    ...CALLBACK,
    expects: 'a function of x and y',
  },
};
