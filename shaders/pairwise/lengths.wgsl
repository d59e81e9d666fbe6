// Σ scalar 0 · √D

const START = 0.0;

fn fold(result: vec4f, distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return result + scalar(i, 0u) * sqrt(distance);
}
