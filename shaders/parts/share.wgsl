// What membership rules have in common. A rule fills the hole `memberships()`: it reads `distanceTo(i)`, may `hold` one
// value per cluster and read it back with `held`, and ends by calling `emit` once for each cluster, in order.

const ZERO = vec4f(0.0);
const ONE = vec4f(1.0);

struct Share {
  membership: vec4f,
  // The row's weight in the cluster's sums.
  weight: vec4f,
}

// What a row adds to a cluster's tallies: mass and scatter.
fn talliesOf(share: Share, distance: vec4f, rowWeight: vec4f) -> array<vec4f, TALLIES> {
  let weight = share.weight * rowWeight;
  return array(weight, weight * distance);
}

fn nearestDistance() -> vec4f {
  var nearest = distanceTo(0u);
  @unroll(IN_REGISTERS) for (var i = 1u; i < CLUSTERS; i++) {
    nearest = min(nearest, distanceTo(i));
  }
  return nearest;
}

// nearest / distance, and exactly 1 where they are equal, so also where both are 0.
fn ratio(nearest: vec4f, distance: vec4f) -> vec4f {
  return select(nearest / max(distance, vec4f(2e-38)), ONE, distance <= nearest);
}

// xʸ for x ≥ 0 and y > 0. Adapters differ on pow(0, y), and a large y would magnify any error in log2(1).
fn raise(x: vec4f, y: f32) -> vec4f {
  let raised = exp2(clamp(y * log2(max(x, vec4f(2e-38))), vec4f(-150.0), vec4f(126.0)));
  return select(raised, x, (x == ZERO) | (x == ONE));
}
