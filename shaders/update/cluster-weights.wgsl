// The second stage of FKMAWCW's update: z takes a damped step towards scatter^(1/(1 − p)),
// and the tables are zᵖ · factor · d².
@include parts/weighted-modes

var<private> p: f32;
var<private> mostScatter: vec4f;
var<private> totalWanted: f32;

fn greatest(values: vec4f) -> vec4f {
  return vec4f(max(max(values.x, values.y), max(values.z, values.w)));
}

fn ofClusters(quad: u32, values: vec4f) -> vec4f {
  return select(ZERO, values, isCluster(quad));
}

fn wanted(quad: u32) -> vec4f {
  return ofClusters(quad, raise(bounded(notes[spare(quad, SCATTERS)], mostScatter), 1.0 / (1.0 - p)));
}

fn damped(quad: u32) -> vec4f {
  let gain = p / (1.0 - p) * option(M) / (option(M) - 1.0);
  let previous = max(notes[spare(quad, PREVIOUS)], TINY);
  return ofClusters(quad, previous * raise(wanted(quad) / totalWanted / previous, 1.0 / (1.0 + gain)));
}

fn update(quad: u32) {
  p = scalars(quad, 0u).x;
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    mostScatter = max(mostScatter, greatest(ofClusters(other, notes[spare(other, SCATTERS)])));
  }
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    totalWanted += dot(wanted(other), ONE);
  }
  var most = ZERO;
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    most = max(most, greatest(damped(other)));
  }
  var total = 0.0;
  for (var other = 0u; other < atRunTime(QUADS); other++) {
    total += dot(ofClusters(other, bounded(damped(other), most)), ONE);
  }
  let z = bounded(damped(quad), most) / total;
  setScalars(quad, 2u, z);
  for (var j = 0u; j < atRunTime(FEATURES); j++) {
    for (var slot = firstSlot(j); slot < firstSlot(j + 1u); slot++) {
      setTerm(quad, slot, raise(z, p) * notes[quad * FEATURES + j] * squared(quad, j, slot));
    }
  }
  noteTerms(quad);
}
