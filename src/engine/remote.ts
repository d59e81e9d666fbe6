/** The contract of rows that lie on other machines. Whatever would read them all is done there, with the same result. */

import type { RemoteRows } from '../data/contracts.js';
import type { Dataset } from '../data/dataset.js';
import type { Sample } from '../data/points.js';
import type { Moments } from '../data/transforms/scaling.js';
import type { Warning } from '../errors.js';
import type { Session } from './session.js';

export interface RemotePasses extends RemoteRows {
  /** Rows among which are the first so many distinct ones, in their order. */
  distinct(dataset: Dataset, wanted: number): Promise<Sample>;
  draw(dataset: Dataset, draw: Draw, places: Float64Array | null): Promise<Sample>;
  /** The weight of each category's slot, in rows. */
  slots(dataset: Dataset): Promise<Float64Array>;
  open(dataset: Dataset, clusters: number, warnings: Warning[]): Promise<Session>;
}

export function remoteOf({ stats }: Dataset): RemotePasses | undefined {
  return stats.input.remote as RemotePasses | undefined;
}

/** A draw from rows of this total weight, of which a data set may be a part. */
export interface Draw extends Pick<Moments, 'mean' | 'spread'> {
  size: number;
  totalWeight: number;
}
