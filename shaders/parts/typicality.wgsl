struct Typicality {
  t: vec4f,
  // t^(1/p), which is t to its exponent less 1.
  lessOne: vec4f,
}

// t = 1 / (1 + (D / scale)^p). `plain` says that p is 1.
fn typicality(distance: vec4f, scale: f32, p: f32, plain: bool) -> Typicality {
  if plain {
    let t = scale / (scale + distance);
    return Typicality(t, t);
  }
  let t = ONE / (ONE + raise(min(distance, vec4f(1e20 * scale)) / scale, p));
  return Typicality(t, raise(t, 1.0 / p));
}
