// Σ scalar 0 over the targets that are nearer than their scalar 1.
@include parts/fold

const START = 0.0;

fn targetTerm(distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return select(ZERO, vec4f(scalar(i, 0u)), distance < vec4f(scalar(i, 1u)));
}

fn fold(a: vec4f, b: vec4f) -> vec4f {
  return a + b;
}
