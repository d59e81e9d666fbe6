// The moments Σ w K(x, y) of a quad of landmarks y, which follow those of the features. Hole: kernelValues.
@include parts/weights

struct Kernel {
  rate: f32,
  offset: f32,
}

@group(0) @binding(7) var<uniform> piece: Kernel;
// As a product has them.
@group(0) @binding(8) var<storage, read> targets: array<vec4f>;

var<private> firstQuad: u32;
var<private> landmarks: u32;

fn field(quad: u32, at: u32) -> vec4f {
  return targets[quad * (FEATURES + CLUSTERS) + at];
}

fn slotOf(k: u32) -> u32 {
  return sumSlot(firstQuad + k / 4u, TALLIES + FEATURES + 4u * landmarks + k % 4u);
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  firstQuad = group.x * KEPT_QUADS;
  landmarks = group.y;
  lane = index;
  let blocks = activeBlocks();
  for (block = group.z; block < blocks; block += slab.groups) {
    let values = kernelValues(landmarks);
    enterWeights();
    @unroll for (var q = 0u; q < KEPT_QUADS; q++) {
      let weights = weightsInQuad(min(firstQuad + q, QUADS - 1u));
      @unroll for (var k = 0u; k < 4u; k++) {
        sums[4u * q + k] = addDots(sums[4u * q + k], values[k], weights);
      }
    }
  }
  deposit(group.z);
}
