// The bits of results that stay on the device. The binding begins at the last multiple of ALIGNED values before the
// slab's first.
@group(0) @binding(7) var<storage, read_write> output: array<u32>;

// Writes one of `width` columns for the invocation's four rows.
fn exportColumn(column: u32, width: u32, values: vec4u) {
  let row = 4u * (block * LANES + lane);
  let start = slab.firstBlock % ALIGNED * 4u * LANES * width % ALIGNED;
  @unroll for (var k = 0u; k < 4u; k++) {
    if row + k < slab.rows {
      output[start + (row + k) * width + column] = values[k];
    }
  }
}
