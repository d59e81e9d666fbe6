/** What the kernels for wide rows need to know of the centers, in the layouts that they read. */
import type { Prototypes } from '../../engine/passes.js';
import { type Shape, slot } from '../layout.js';

/** The length of a center or a row as 16-bit codes. Rounded, the product of two stays below 2³¹. */
const CODE_LENGTH = 32000;
/** The least length that a center or a row counts as having, so that its square stays within f32. */
const SHORTEST = 1e-15;

/** ‖v‖² of the centers as f32 has them, filling up the last quad as `packPrototypes` does. */
function squaredLengths({ centers }: Prototypes, { features, clusters, quads }: Shape): Float32Array {
  return new Float32Array(4 * quads).map((_, cluster) => {
    const first = Math.min(cluster, clusters - 1) * features;
    let total = 0;
    for (let at = first; at < first + features; at++) total += Math.fround(centers[at]) ** 2;
    return total;
  });
}

/**
 * The squared lengths; a vector with the longest length, `CODE_LENGTH` and `SHORTEST`;
 * the codes, as `[quad][pair of features] [cluster of the quad]`; and the centers one after the other.
 */
export function quantisedCenters(prototypes: Prototypes, shape: Shape): Float32Array {
  const { features, clusters, quads } = shape;
  const { centers } = prototypes;
  const lengths = squaredLengths(prototypes, shape);
  const longest = Math.max(Math.sqrt(Math.max(...lengths)), SHORTEST);
  const pairs = Math.ceil(features / 2);
  const firstCode = lengths.length + 4;
  const centerTables = new Float32Array(firstCode + 4 * quads * pairs + centers.length);
  centerTables.set([...lengths, longest, CODE_LENGTH, SHORTEST]);
  centerTables.set(centers, firstCode + 4 * quads * pairs);
  const codes = new Int16Array(centerTables.buffer, firstCode * centerTables.BYTES_PER_ELEMENT);
  const factor = CODE_LENGTH / longest;
  for (let cluster = 0; cluster < clusters; cluster++) {
    for (let j = 0; j < features; j++)
      codes[2 * slot(cluster, j >> 1, pairs) + (j & 1)] = Math.floor(centers[cluster * features + j] * factor + 0.5);
  }
  return centerTables;
}

/** The squared lengths, and then the centers one after the other. */
export function plainCenters(prototypes: Prototypes, shape: Shape): Float32Array {
  const lengths = squaredLengths(prototypes, shape);
  const tables = new Float32Array(lengths.length + prototypes.centers.length);
  tables.set(lengths);
  tables.set(prototypes.centers, lengths.length);
  return tables;
}
