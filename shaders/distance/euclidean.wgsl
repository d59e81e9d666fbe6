@include parts/separable

// D = ‖x − v‖²
fn term(x: vec4f, v: f32, omega: f32, rate: f32) -> vec4f {
  return (x - v) * (x - v);
}
