/** The contract of rows that lie on other machines. Whatever would read them all is done there, with the same result. */
import type { Dataset } from '../data/dataset.js';
import type { RemoteRows } from '../data/input.js';
import type { Sample } from '../data/points.js';
import type { Warning } from '../errors.js';
import type { Draw } from './sample.js';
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
