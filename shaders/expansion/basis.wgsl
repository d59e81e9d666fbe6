// What the kernels between two sweeps in a feature space share. A prototype's geometry is its coefficient β of each of
// the BASIS points, and then its squared length. The notes are the moments of those coefficients, as [quad][point].

// z: the products of the basis with the centers, or with landmarks what stands in for them.
// [block][cluster][row of the block].
@group(0) @binding(5) var<storage, read_write> products: array<f32>;
// [plane][quad][point]
@group(0) @binding(6) var<storage, read_write> planes: array<vec4f>;
// The targets of the products: [quad of points][features, then coefficients].
@group(0) @binding(7) var<storage, read_write> targets: array<vec4f>;

const OLD_COEFFICIENTS = 0u;
const OLD_PRODUCTS = 1u;
const WHITENED = 2u;

fn planeIndex(plane: u32, quad: u32, point: u32) -> u32 {
  return (plane * QUADS + quad) * BASIS + point;
}

// Where the four clusters of a quad have their z of a point.
fn productIndices(quad: u32, point: u32) -> vec4u {
  let height = 4u * LANES;
  return (point / height * 4u * QUADS + 4u * quad + vec4u(0u, 1u, 2u, 3u)) * height + point % height;
}
