// The squared lengths of a quad of centers, and how far they have moved since it last ran. Both are Σ z² over the
// LANDMARKS, plus Σ β z over the other points. The move takes them of the differences, which do not cancel.
@include expansion/basis

// The points in one f32 run.
const RUN = 32u;

var<workgroup> strands: array<mat2x4f, LANES>;

fn terms(quad: u32, point: u32) -> mat2x4f {
  let at = productIndices(quad, point);
  let z = vec4f(products[at.x], products[at.y], products[at.z], products[at.w]);
  let factor = select(geometry(quad, point), z, point < LANDMARKS);
  let old = vec2u(planeIndex(OLD_COEFFICIENTS, quad, point), planeIndex(OLD_PRODUCTS, quad, point));
  let moved = (factor - planes[old.x]) * (z - planes[old.y]);
  planes[old.x] = factor;
  planes[old.y] = z;
  return mat2x4f(factor * z, moved);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let quad = group.x;
  let end = select(BASIS, 0u, status.converged != 0u);
  var total: mat2x4f;
  for (var first = lane; first < end; first += RUN * LANES) {
    var run = mat2x4f();
    for (var point = first; point < min(first + RUN * LANES, end); point += LANES) {
      run += terms(quad, point);
    }
    total += run;
  }
  strands[lane] = total;
  workgroupBarrier();
  if lane > 0u || end == 0u {
    return;
  }
  for (var other = 1u; other < LANES; other++) {
    total += strands[other];
  }
  prototypes[fieldIndex(quad, FEATURES + BASIS)] = total[0];
  @unroll for (var k = 0u; k < 4u; k++) {
    status.moves[4u * quad + k] = sqrt(vec2f(max(total[1][k], 0.0), abs(total[0][k])));
  }
}
