// Σ scalar 0 · √D
@include parts/fold

const START = 0.0;

fn targetTerm(distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return scalar(i, 0u) * sqrt(distance);
}

fn fold(a: vec4f, b: vec4f) -> vec4f {
  return a + b;
}
