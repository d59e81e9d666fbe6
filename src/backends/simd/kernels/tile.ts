// AssemblyScript. Every stage works on one tile of rows, and passes its results on in planes of scratch memory.
// A line holds one f32 for each row of the tile; a plane holds one line for each cluster, and one to spare.

export const TILE_ROWS: i32 = 64;
export const LINE: usize = <usize>TILE_ROWS * 4;
export const VECTOR: usize = 16;

// Globals belong to an instance, so each thread has its own.
export let features: usize = 0;
export let clusters: usize = 0;
export let quads: usize = 0;
export let fields: usize = 0;
export let tallies: usize = 0;
export let moments: usize = 0;
export let prototypes: usize = 0;

/** The first of a prototype's scalars, among its fields. */
export let firstScalar: usize = 0;

export let m: f32 = 2;
export let eta: f32 = 2;
/** The powers 1 / (m − 1) and 1 / (η − 1), taken in f64: the exponents themselves may be too near 1 for f32. */
export let power: f32 = 1;
export let etaPower: f32 = 1;
export let fuzzyWeight: f32 = 1;
export let typicalWeight: f32 = 1;
export let baseline: f32 = 0;

// Lines. A rule leaves the normalising of its planes to their readers: it gives them a factor for each row.
export let rowWeights: usize = 0;
export let membershipFactors: usize = 0;
export let weightFactors: usize = 0;
export let nearestLine: usize = 0;
const LINES: usize = 4;

// Planes.
export let distances: usize = 0;
export let memberships: usize = 0;
export let weights: usize = 0;
export let typicalities: usize = 0;
export let spare: usize = 0;
export let secondSpare: usize = 0;
/** The first of the planes with a row's terms in the tallies after mass and scatter. */
export let costs: usize = 0;
export let planeBytes: usize = 0;
/** The number of scratch planes, besides one for each tally. */
const PLANES: usize = 4;

/** The address of the ledger, after the planes, which holds sums cluster by cluster. */
export let ledger: usize = 0;
/**
 * The address of a strip of rows, after the ledger, as the kernels for wide rows multiply it:
 * as f32, or as 16-bit codes. There is room for the codes of a whole tile.
 */
export let strip: usize = 0;

/** The bytes of one cluster in the ledger. */
export function ledgerBytes(featureCount: usize): usize {
  // `sparseMeans` adds 32 features at a time.
  return (1 + (featureCount < 32 ? (featureCount + 3) / 4 : ((featureCount + 31) / 32) * 8)) * VECTOR;
}

export function scratchBytes(quadCount: usize, tallyCount: usize, featureCount: usize): usize {
  const lines = LINES + (PLANES + tallyCount) * (4 * quadCount + 1) + max<usize>(32, (featureCount + 1) / 2);
  // Whole cache lines, since the ledger has a multiple of four entries.
  return lines * LINE + 4 * quadCount * ledgerBytes(featureCount);
}

export function setShape(
  featureCount: usize,
  clusterCount: usize,
  fieldCount: usize,
  scalarCount: usize,
  tallyCount: usize,
  momentCount: usize,
): void {
  features = featureCount;
  clusters = clusterCount;
  quads = (clusterCount + 3) / 4;
  fields = fieldCount;
  firstScalar = fieldCount - scalarCount;
  planeBytes = (quads * 4 + 1) * LINE;
  tallies = tallyCount;
  moments = momentCount;
}

export function setRule(fuzzifier: f64, exponent: f64, a: f32, b: f32, alpha: f32): void {
  m = <f32>fuzzifier;
  eta = <f32>exponent;
  power = <f32>(1 / (fuzzifier - 1));
  etaPower = <f32>(1 / (exponent - 1));
  fuzzyWeight = a;
  typicalWeight = b;
  baseline = alpha;
}

export function setAddresses(prototypeAddress: usize, scratch: usize, bytes: usize): void {
  prototypes = prototypeAddress;
  rowWeights = scratch;
  membershipFactors = rowWeights + LINE;
  weightFactors = membershipFactors + LINE;
  nearestLine = weightFactors + LINE;
  distances = scratch + LINES * LINE;
  memberships = distances + planeBytes;
  weights = memberships + planeBytes;
  typicalities = weights + planeBytes;
  spare = typicalities + planeBytes;
  secondSpare = spare + planeBytes;
  costs = secondSpare + planeBytes;
  ledger = distances + (PLANES + tallies) * planeBytes;
  strip = ledger + 4 * quads * ledgerBytes(features);
  memory.fill(scratch, 0, bytes);
  for (let at = scratch; at < distances; at += VECTOR) v128.store(at, f32x4.splat(1));
}

/** Turns to other prototypes, no more than `setShape` made room for. */
export function aimAt(prototypeAddress: usize, quadCount: usize): void {
  prototypes = prototypeAddress;
  quads = quadCount;
}

/** The address of a cluster's first field. The next ones follow a `VECTOR` apart. */
export function fieldsOf(cluster: usize): usize {
  return prototypes + (cluster / 4) * fields * VECTOR + (cluster % 4) * 4;
}

export function scalar(cluster: usize, k: usize): v128 {
  return v128.load32_splat(fieldsOf(cluster) + (firstScalar + k) * VECTOR);
}

/** The address of a cluster's first moment. The next ones follow a `VECTOR` apart. */
export function momentsOf(sums: usize, cluster: usize): usize {
  return sums + ((cluster / 4) * (tallies + moments) + tallies) * VECTOR + (cluster % 4) * 4;
}

/** Fills the line of each row's least distance, four vectors at a time, so that no comparison waits for another. */
export function findNearest(plane: usize, count: usize): void {
  const end = plane + count * LINE;
  for (let lane: usize = 0; lane < LINE; lane += 4 * VECTOR) {
    let a = f32x4.splat(f32.MAX_VALUE);
    let b = a;
    let c = a;
    let d = a;
    for (let at = plane + lane; at < end; at += LINE) {
      a = f32x4.pmin(a, v128.load(at));
      b = f32x4.pmin(b, v128.load(at, VECTOR));
      c = f32x4.pmin(c, v128.load(at, 2 * VECTOR));
      d = f32x4.pmin(d, v128.load(at, 3 * VECTOR));
    }
    v128.store(nearestLine + lane, a);
    v128.store(nearestLine + lane, b, VECTOR);
    v128.store(nearestLine + lane, c, 2 * VECTOR);
    v128.store(nearestLine + lane, d, 3 * VECTOR);
  }
}

export function hasWeight(cluster: usize): bool {
  let any = i32x4.splat(0);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) any = v128.or(any, v128.load(weights + cluster * LINE + lane));
  return v128.any_true(any);
}
