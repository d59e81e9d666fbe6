// The first stage of FKMAWCW's update: p, the modes, and each feature's factor (features · w)^q,
// which it leaves in the notes.
@include parts/weighted-modes

fn isStarved(p: f32) -> bool {
  var starved = false;
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    starved |= any((tally(other, MASS) < vec4f(option(UNIT_WEIGHT))) & isCluster(other));
  }
  return starved && p > 0.0;
}

// Moves p a step, to a whole number of steps, so that rounding does not add up.
fn stepped(p: f32, direction: f32) -> f32 {
  let step = option(P_STEP);
  let next = p + direction * step;
  let whole = round(next / step) * step;
  let snapped = select(next, whole, abs(next - whole) < 1e-3 * step);
  return select(max(0.0, snapped), option(P_MAX), snapped > option(P_MAX) - 1e-3 * step);
}

fn update(quad: u32) {
  let p = scalars(quad, 0u).x;
  var next = p;
  var moved = vec4(false);
  if isStarved(p) {
    next = stepped(p, -1.0);
    setScalars(quad, 1u, ONE);
  } else {
    moved = moveToModes(quad);
    next = select(stepped(p, 1.0), p, scalars(quad, 1u).x != 0.0);
  }
  setScalars(quad, 0u, vec4f(next));
  notes[spare(quad, JUMPED)] = vec4f(moved | vec4(next != p));
  notes[spare(quad, PREVIOUS)] = scalars(quad, 2u);

  let own = quad * FEATURES;
  var most = ZERO;
  var least = vec4f(NO_DISTANCE);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    var scatter = ZERO;
    for (var slot = firstSlot(j); slot < firstSlot(j + 1u); slot++) {
      scatter += moment(quad, slot) * squared(quad, j, slot);
    }
    notes[own + j] = scatter;
    most = max(most, scatter);
    least = select(least, min(least, scatter), option(GAMMAS + j) > 0.0);
  }
  // w ∝ scatter^(1/(1 − q)), over the scatter with the largest w.
  let power = 1.0 / (1.0 - option(Q));
  let pivot = select(ONE, bounded(least, most), power < 0.0);
  var total = TINY;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    total += select(ZERO, raise(bounded(notes[own + j], most) / pivot, power), option(GAMMAS + j) > 0.0);
  }
  var weighted = ZERO;
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    let weight = raise(bounded(notes[own + j], most) / pivot, power) / total;
    let factor = select(ZERO, raise(option(VARYING) * weight, option(Q)), option(GAMMAS + j) > 0.0);
    weighted += notes[own + j] * factor;
    notes[own + j] = factor;
  }
  notes[spare(quad, SCATTERS)] = weighted;
}
