import { numberThat, type OptionSpecs } from '../../../option-spec.js';

export interface OutlierOptions {
  /** A row whose typicalities add up to no more than this is labelled −1. 0 labels none. */
  outlierThreshold?: number;
  /** Sets that threshold instead, so that this share of the rows are outliers. */
  rejectRate?: number;
}

/**
 * The outlier options with a default threshold. They follow equation 37 of Xie et al. (2008), whose experiment 5 gives
 * the thresholds.
 */
export function outlierOptions(threshold: number | undefined): OptionSpecs<OutlierOptions> {
  return {
    outlierThreshold: {
      help: 'rows whose typicalities add up to no more than this are outliers',
      default: threshold,
      ...numberThat('of 0 or more', (value) => value >= 0),
    },
    rejectRate: {
      help: 'the share of rows that are outliers, in place of a threshold',
      ...numberThat('from 0 to below 1', (value) => value >= 0 && value < 1),
    },
  };
}
