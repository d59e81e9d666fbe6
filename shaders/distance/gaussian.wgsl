@include parts/separable

// D = Σ ω σ²(2 − 2K), with a kernel for each feature. The rate is 1 / 2σ².
fn term(x: vec4f, v: f32, omega: f32, rate: f32) -> vec4f {
  return omega * kernelSquare(x - v, rate);
}
