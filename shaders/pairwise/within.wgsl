// Σ scalar 0 over the targets that are nearer than their scalar 1.

const START = 0.0;

fn fold(result: vec4f, distance: vec4f, i: u32, weight: vec4f) -> vec4f {
  return result + select(ZERO, vec4f(scalar(i, 0u)), distance < vec4f(scalar(i, 1u)));
}
