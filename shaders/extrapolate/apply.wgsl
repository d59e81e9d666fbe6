// Ends an iteration: remembers its step, and moves one feature of a quad of centers as `decide` has said.

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = id.x;
  let action = whole(ACTION);
  let step = whole(STEP);
  if at >= VECTORS || action == NOTHING {
    return;
  }
  let field = fieldIndex(at / FEATURES, at % FEATURES);
  var next = prototypes[field];
  var leap = vec4f();
  if action == GO_BACK {
    next = notes[centersAt(step, at)];
  } else {
    notes[centersAt(step, at)] = next;
    notes[moveAt(step, at)] = (next - notes[beforeAt(at)]) * isCluster(at);
  }
  if action == GO_ON {
    leap = next - notes[centersAt(0u, at)] + notes[moveAt(0u, at)];
  }
  for (var earlier = 0u; action == BLEND && earlier < step; earlier++) {
    leap += notes[SHARES + earlier].x * (notes[centersAt(earlier, at)] - next);
  }
  // Far outside the data, a sweep could overflow.
  next += clamp(leap, vec4f(-1.0), vec4f(1.0));
  prototypes[field] = next;
  notes[beforeAt(at)] = next;
}
