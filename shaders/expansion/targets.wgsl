// Copies the coefficients of a quad of points into the targets of the products.
// After convergence they are 0, which a product skips.
@include expansion/basis

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if 4u * id.x >= BASIS {
    return;
  }
  var byPoint: mat4x4f;
  @unroll for (var k = 0u; k < 4u; k++) {
    if 4u * id.x + k < BASIS && status.converged == 0u {
      let coefficients = geometry(id.y, 4u * id.x + k);
      byPoint[k] = select(coefficients, ZERO, abs(coefficients) < vec4f(LEAST_COEFFICIENT));
    }
  }
  let byCluster = transpose(byPoint);
  @unroll for (var k = 0u; k < 4u; k++) {
    if 4u * id.y + k < CLUSTERS {
      targets[id.x * (TARGET_FEATURES + CLUSTERS) + TARGET_FEATURES + 4u * id.y + k] = byCluster[k];
    }
  }
}
