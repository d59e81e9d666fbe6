// After the update: workgroup k takes the dot products of the new move with step k's move, and with that step's lead.

var<workgroup> partial: array<vec2f, LANES>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let step = group.x;
  let newest = whole(REMEMBERED);
  let live = status.converged == 0u;
  var sums = vec2f();
  for (var at = lane; live && step <= newest && at < VECTORS; at += LANES) {
    let next = center(at / FEATURES, at % FEATURES);
    let moved = (next - notes[beforeAt(at)]) * isCluster(at);
    if step == newest {
      sums.x += dot(moved, moved);
    } else {
      sums += vec2f(dot(moved, notes[moveAt(step, at)]), dot(moved, notes[centersAt(step, at)] - next));
    }
  }
  partial[lane] = sums;
  workgroupBarrier();
  if lane != 0u {
    return;
  }
  if step == 0u {
    notes[LIVE].x = f32(live);
  }
  if !live || step > newest {
    return;
  }
  for (var other = 1u; other < LANES; other++) {
    sums += partial[other];
  }
  notes[GRAM + newest * CYCLE + step].x = sums.x;
  notes[LEADS + step].x = sums.y;
}
