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

// λ, exactly, by Newton's method, which drops a cluster at each step or is done.
fn findMultiplier() -> vec4f {
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    hold(i, outside(i, distanceTo(i)));
  }
  var multiplier = ZERO;
  for (var step = 0u; step < NEWTON_STEPS; step++) {
    var total = -ONE;
    var slope = ZERO;
    @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
      let b = held(i);
      let inverse = select(ZERO, ONE / (inside(i, distanceTo(i)) + b), b > multiplier);
      total += b * inverse;
      slope += inverse;
    }
    let next = max(total, ZERO) / max(slope, TINY);
    if all(next <= multiplier) {
      break;
    }
    multiplier = max(multiplier, next);
  }
  return multiplier;
}

fn memberships() {
  let multiplier = findMultiplier();
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    let a = inside(i, distance);
    let b = held(i);
    let u = max(b - multiplier, ZERO) / (a + b);
    let rest = (1.0 - u) * (1.0 - u);
    let vagueness = 2.0 * min(u, 1.0 - u);
    emit(i, distance, Share(u, u, u * u, array(u * u * a + rest * b, rest, rest * distance, vagueness * vagueness)));
  }
}
