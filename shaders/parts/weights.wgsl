// The rows' weights in the clusters, as the moments read them: from the plane, or under the hard rule from the labels.
@include parts/tile

var<private> label: vec4f;
var<private> labelWeight: vec4f;

// Comes first, for each `block` and `lane`.
fn enterWeights() {
  if BY_LABEL {
    label = pools[poolIndex(0u, 1u)];
    labelWeight = rowWeight();
  }
}

fn weightsIn(i: u32) -> vec4f {
  if BY_LABEL {
    return select(ZERO, labelWeight, label == vec4f(f32(i)));
  }
  return tile[tileIndex(0u, i)];
}

// Four rows × four clusters, with a column for each cluster.
fn weightsInQuad(quad: u32) -> mat4x4f {
  return mat4x4f(weightsIn(4u * quad), weightsIn(4u * quad + 1u), weightsIn(4u * quad + 2u), weightsIn(4u * quad + 3u));
}
