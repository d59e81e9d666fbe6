// What the two stages of FKMAWCW's update share. The scalars are p, whether p may grow no more, and z.
@include parts/modes

// The places of the options. Each feature's γ follows them, and then each slot's chance that two rows share it.
const M = 0u;
const Q = 1u;
const BETA = 2u;
const P_MAX = 3u;
const P_STEP = 4u;
const UNIT_WEIGHT = 5u;
const VARYING = 6u;
const LEAST_SCATTER = 7u;
const GAMMAS = 8u;

// The notes of a cluster's weighted scatter, and of its weight before this iteration.
const SCATTERS = OWN_NOTES;
const PREVIOUS = OWN_NOTES + 1u;

fn paired(slot: u32) -> f32 {
  return option(GAMMAS + FEATURES + slot);
}

// d² = 1 − exp(−γ (δ P)²), from a slot to the modes of four clusters.
fn squared(quad: u32, j: u32, slot: u32) -> vec4f {
  let modes = vec4u(center(quad, j));
  let chance = paired(slot) + vec4f(paired(modes.x), paired(modes.y), paired(modes.z), paired(modes.w));
  let share = select(vec4f(option(BETA)), vec4f(1.0 - option(BETA)), modes == vec4u(slot));
  return option(GAMMAS + j) * kernelSquare(share * chance, option(GAMMAS + j));
}

// A scatter as a share of the largest, and never below the least.
fn bounded(scatter: vec4f, largest: vec4f) -> vec4f {
  let share = scatter / max(largest, TINY);
  return select(ONE, sqrt(share * share + option(LEAST_SCATTER) * option(LEAST_SCATTER)), largest > ZERO);
}
