// FCS: η = (β / 4) · the distance to the nearest other center / the largest distance of a center from X̄, in scalar 1,
// and the kernel's size η ‖v − X̄‖² in scalar 0. All clusters have the same geometry. Given: β, the largest η, and X̄.
fn update(quad: u32) {
  let own = 4u * quad + vec4u(0u, 1u, 2u, 3u);
  var nearest = vec4f(NO_DISTANCE);
  var farthest = 0.0;
  var outward = ZERO;
  for (var i = 0u; i < atRunTime(CLUSTERS); i++) {
    var between = ZERO;
    var fromMean = 0.0;
    for (var j = 0u; j < atRunTime(FEATURES); j++) {
      let omega = select(geometry(quad, j % (FIELDS - FEATURES)).x, 1.0, FIELDS == FEATURES + SCALARS);
      let other = center(i / 4u, j)[i % 4u];
      let difference = center(quad, j) - other;
      between += omega * difference * difference;
      fromMean += omega * (other - given[2u + j]) * (other - given[2u + j]);
    }
    nearest = select(min(nearest, between), nearest, own == vec4u(i));
    outward = select(outward, vec4f(fromMean), own == vec4u(i));
    farthest = max(farthest, fromMean);
  }
  let apart = (nearest < vec4f(NO_DISTANCE)) & vec4<bool>(farthest > 0.0);
  let eta = min(given[0] / 4.0 * select(ZERO, nearest, apart) / max(farthest, TINY.x), vec4f(given[1]));
  setScalars(quad, 0u, eta * outward);
  setScalars(quad, 1u, eta);
}
