@include parts/plain-distance

// The first half of the prototypes are fuzzy clusters, and the second half are their anchors, which take no weight.
// A row's weights are uᵐ times the mean over the clusters of u exp(−√D), with D its distance from their anchors.
fn memberships() {
  const half = CLUSTERS / 2u;
  let row = fuzzyRow(half, 0.0);
  var importance = ZERO;
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    if i < half {
      let closeness = decay(sqrt(distanceTo((half + i) % CLUSTERS)));
      importance += fuzzyPart(row, i, distanceTo(i)).membership * closeness / f32(half);
    }
  }
  @unroll(IN_REGISTERS) for (var i = 0u; i < CLUSTERS; i++) {
    let distance = distanceTo(i);
    var share = fuzzyShare(ZERO, ZERO);
    if i < half {
      share = fuzzyPart(row, i, distance);
      share.weight *= importance;
    }
    emit(i, distance, share);
  }
}
