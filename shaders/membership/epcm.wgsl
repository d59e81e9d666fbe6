// Minimises Σ u² A + (1 − u)² B subject to u ≥ 0 and Σ u ≤ 1, where A = D + (1 − α)(D − inner)⁺ and
// B = inner + α (outer − D)⁺. The scalars are inner, outer and α. The solution is u = (B − λ)⁺ / (A + B).
// The last tallies are Σ (1 − u)², Σ (1 − u)² D and the vagueness Σ (1 − |2u − 1|)².

// Each of Newton's steps at least halves the product of the excess and the slope, so f32 allows few of them.
const NEWTON_STEPS = 40u;

fn inside(i: u32, distance: vec4f) -> vec4f {
  return distance + (1.0 - scalar(i, 2u)) * max(distance - scalar(i, 0u), ZERO);
}

fn outside(i: u32, distance: vec4f) -> vec4f {
  return scalar(i, 0u) + scalar(i, 2u) * max(scalar(i, 1u) - distance, ZERO);
}

// The pool is λ, exactly, by Newton's method, which drops a cluster at each step or is done.
fn pooled() -> Pool {
  var multiplier = ZERO;
  for (var step = 0u; step < NEWTON_STEPS; step++) {
    var own = Pool();
    @unroll(IN_REGISTERS) for (var k = 0u; k < SEEN; k++) {
      if isSeen(k) {
        let distance = distanceAt(k);
        let b = outside(clusterAt(k), distance);
        let inverse = select(ZERO, ONE / (inside(clusterAt(k), distance) + b), b > multiplier);
        own[0] += b * inverse;
        own[1] += inverse;
      }
    }
    let sums = sumOfStrands(own);
    let next = max(sums[0] - ONE, ZERO) / max(sums[1], TINY);
    if areAllSettled(all(next <= multiplier)) {
      break;
    }
    multiplier = max(multiplier, next);
  }
  return Pool(multiplier, ZERO, ZERO);
}

// Every strand has found the same λ.
fn merged(a: Pool, b: Pool) -> Pool {
  return a;
}

fn rowOf(pool: Pool) -> vec4f {
  return pool[0];
}

fn shareOf(multiplier: vec4f, i: u32, distance: vec4f) -> Share {
  let a = inside(i, distance);
  let b = outside(i, distance);
  let u = max(b - multiplier, ZERO) / (a + b);
  let rest = (1.0 - u) * (1.0 - u);
  let vagueness = 2.0 * min(u, 1.0 - u);
  return Share(u, u, u * u, array(u * u * a + rest * b, rest, rest * distance, vagueness * vagueness));
}
