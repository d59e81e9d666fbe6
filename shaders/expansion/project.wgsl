// One of the three small matrix products of a fit with landmarks.
// The matrix is given, SIZE × SIZE and column by column. STEP 0 whitens the landmarks' moments, 1 turns those into the
// moments of coefficients, and 2 gives z from the coefficients.
@include expansion/basis

fn input(quad: u32, j: u32) -> vec4f {
  if STEP == 0u {
    return moment(quad, FEATURES + j);
  }
  if STEP == 1u {
    return planes[planeIndex(WHITENED, quad, j)];
  }
  return geometry(quad, j);
}

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let point = id.x;
  let quad = id.y;
  if point >= SIZE || status.converged != 0u {
    return;
  }
  var sum = ZERO;
  for (var j = 0u; j < SIZE; j++) {
    sum += given[j * SIZE + point] * input(quad, j);
  }
  if STEP == 0u {
    planes[planeIndex(WHITENED, quad, point)] = sum;
  } else if STEP == 1u {
    notes[quad * BASIS + point] = sum;
  } else {
    @unroll for (var k = 0u; k < 4u; k++) {
      products[productIndices(quad, point)[k]] = sum[k];
    }
  }
}
