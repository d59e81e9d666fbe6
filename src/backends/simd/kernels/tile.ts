// AssemblyScript. Every stage works on one tile of rows, and passes its results on in planes of scratch memory.
// A line holds one f32 for each row of the tile; a plane holds one line for each cluster.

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

export let m: f32 = 2;
/** 1 / (m − 1), taken in f64: m itself may be too near 1 for f32. */
export let power: f32 = 1;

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
const PLANES: usize = 3;

export function scratchBytes(quadCount: usize): usize {
  return (LINES + PLANES * 4 * quadCount) * LINE;
}

export function setShape(
  featureCount: usize,
  clusterCount: usize,
  fieldCount: usize,
  tallyCount: usize,
  momentCount: usize,
): void {
  features = featureCount;
  clusters = clusterCount;
  quads = (clusterCount + 3) / 4;
  fields = fieldCount;
  tallies = tallyCount;
  moments = momentCount;
}

export function setRule(fuzzifier: f64): void {
  m = <f32>fuzzifier;
  power = <f32>(1 / (fuzzifier - 1));
}

export function setAddresses(prototypeAddress: usize, scratch: usize): void {
  const plane = quads * 4 * LINE;
  prototypes = prototypeAddress;
  rowWeights = scratch;
  membershipFactors = rowWeights + LINE;
  weightFactors = membershipFactors + LINE;
  nearestLine = weightFactors + LINE;
  distances = scratch + LINES * LINE;
  memberships = distances + plane;
  weights = memberships + plane;
  memory.fill(scratch, 0, scratchBytes(quads));
  for (let at = scratch; at < distances; at += VECTOR) v128.store(at, f32x4.splat(1));
}

/** Fills the line of each row's smallest distance. Four vectors at a time, so that no comparison waits for the one before. */
export function findNearest(): void {
  const end = distances + clusters * LINE;
  for (let lane: usize = 0; lane < LINE; lane += 4 * VECTOR) {
    let a = f32x4.splat(f32.MAX_VALUE);
    let b = a;
    let c = a;
    let d = a;
    for (let at = distances + lane; at < end; at += LINE) {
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
