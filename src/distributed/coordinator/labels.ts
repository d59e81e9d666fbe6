/** The last steps of a distributed fit. Labels stay with the workers, and only their counts come back. */

import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { Dataset } from '../../data/dataset.js';
import type { BackendName } from '../../engine/session.js';
import { InputError } from '../../errors.js';
import { isPartName } from '../../io/reading/folder.js';
import type { WriteOptions } from '../../io/writing/labelled-table.js';
import { checkFormat, TABLE_FORMATS } from '../../io/writing/output-format.js';
import { sum } from '../../math/arrays.js';
import type { LabelCounts } from '../../rows/labelling.js';
import { allowedShare, thresholdBetween } from '../../rows/threshold.js';
import { checkPartName } from '../worker/folder.js';
import type { Results } from '../worker/shard-tasks.js';
import type { Pool } from './pool.js';
import { addUp } from './pool.js';

/** Each round of the search for a threshold tries so many. */
const TRIES = 256;
const INFINITY_BITS = 0x7f800000;

/**
 * The file of each shard's labelled part. In a folder a part has the name of its shard, unless two would. A name with
 * an extension is numbered.
 */
export function partNames(out: string, shards: readonly string[], patterns: readonly string[]): string[] {
  checkFormat(out, ...TABLE_FORMATS);
  const [, stem, extension] = /^(.*)(\.(?:csv|tsv|parquet|jsonl?|npy)(?:\.gz)?)$/i.exec(out) ?? [];
  const number = (at: number): string => String(at).padStart(5, '0');
  const own = shards.map((path) =>
    posix.basename(path).replace(/(\.\w+)?(\.gz)?$/, /\.parquet$/i.test(path) ? '.parquet' : '.csv'),
  );
  const differ = new Set(own).size === own.length;
  const names = own.map((name, at) =>
    posix.normalize(
      extension ? `${stem}-${number(at)}${extension}` : `${out}/${differ ? '' : `${number(at)}-`}${name}`,
    ),
  );
  checkPartName(names[0]);
  const taken = names.find((name) => shards.includes(name));
  if (taken)
    throw new InputError('unwritable-file', `Cannot write ${taken}: it is one of the shards. Choose another folder.`);
  const isRead = (name: string, pattern: string): boolean =>
    picomatch.isMatch(name, posix.normalize(pattern)) || posix.relative(pattern, name).split('/').every(isPartName);
  const joining = names.find((name) => patterns.some((pattern) => isRead(name, pattern)));
  if (joining)
    throw new InputError(
      'unwritable-file',
      `Cannot write ${joining}: the next run would read it as a shard. Choose another folder.`,
    );
  return names;
}

/**
 * The outlier threshold for a reject rate, as on one machine. Positive f32 numbers are in the order of their bits, so
 * those are searched.
 */
export async function rejectionThreshold(pool: Pool, model: object, dataset: Dataset, rate: number): Promise<number> {
  if (rate === 0) return 0;
  const saved = { ...model };
  const toFloats = (bits: number[]): Float64Array => Float64Array.from(new Float32Array(Uint32Array.from(bits).buffer));
  /** The least value whose share is above some share, and the shares below it and up to it. */
  async function firstAbove(share: number): Promise<{ value: number; before: number; upTo: number }> {
    let low = -1;
    let high = INFINITY_BITS;
    let before = 0;
    let upTo = 1;
    while (high - low > 1) {
      const bits = Array.from({ length: TRIES }, (_, at) => low + Math.ceil(((high - low) * (at + 1)) / TRIES));
      const parts = await pool.each({ name: 'below', model: saved, thresholds: toFloats(bits) });
      const shares = addUp(parts as Float64Array[], dataset.stats.totalWeight);
      const at = shares.findIndex((own, place) => own > share || place === TRIES - 1);
      low = bits[at - 1] ?? low;
      high = bits[at];
      before = shares[at - 1] ?? before;
      upTo = shares[at];
    }
    return { value: toFloats([high])[0], before, upTo };
  }
  const least = await firstAbove(0);
  const kept = await firstAbove(allowedShare(dataset, rate, () => least.upTo));
  const rejected = kept.before > 0 ? (await firstAbove(kept.before * (1 - 1e-12))).value : null;
  return thresholdBetween(rejected, kept.value);
}

/** Where and what the workers write. */
export interface PartsOutput extends Pick<WriteOptions, 'top' | 'keep' | 'distances'> {
  out: string;
  /** Whether each piece of a split file gets a part. */
  parts?: boolean;
}

export async function labelShards(
  pool: Pool,
  model: object,
  output: PartsOutput | null,
): Promise<LabelCounts & { backend: BackendName }> {
  if (output && !output.parts) pool.join(() => true);
  const names =
    output &&
    partNames(
      output.out,
      pool.shards.map(({ path }) => path),
      pool.patterns,
    );
  const written = { top: output?.top, keep: output?.keep, distances: output?.distances };
  const counts = (await pool.each({ name: 'label', model: { ...model }, written }, (shard) => ({
    out: names?.[shard],
  }))) as Results['label'][];
  const total = (of: (own: LabelCounts) => number): number => sum(counts.map(of));
  return {
    backend: counts.find(({ backend }) => backend)?.backend ?? 'simd',
    sizes: counts[0].sizes.map((_, i) => total(({ sizes }) => sizes[i])),
    outliers: total(({ outliers }) => outliers),
    skipped: total(({ skipped }) => skipped),
  };
}
