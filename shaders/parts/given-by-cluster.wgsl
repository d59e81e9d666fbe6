// One of the `width` numbers that `given` has for each cluster, of a quad.
// The last quad may end in copies of the last cluster.
fn givenOf(quad: u32, width: u32, field: u32) -> vec4f {
  let at = min(4u * quad + vec4u(0u, 1u, 2u, 3u), vec4u(CLUSTERS - 1u)) * width + field;
  return vec4f(given[at.x], given[at.y], given[at.z], given[at.w]);
}
