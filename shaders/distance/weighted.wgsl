@include parts/separable

// D = Σ ω (x − v)²
fn term(x: vec4f, v: f32, omega: f32, rate: f32) -> vec4f {
  return omega * (x - v) * (x - v);
}
