// Σ w g, Σ w p, Σ w g pᵀ and Σ w p pᵀ, where g is a row and p its nearest point, both from the center.
fn moments(i: u32, w: vec4f) -> array<f32, MOMENTS> {
  let g = differenceFrom(i);
  let p = nearest(i, g);
  let x = w * p[0];
  let y = w * p[1];
  return array(
    dot(w, g[0]), dot(w, g[1]), dot(w, p[0]), dot(w, p[1]),
    dot(g[0], x), dot(g[0], y), dot(g[1], x), dot(g[1], y),
    dot(p[0], x), dot(p[0], y), dot(p[1], y),
  );
}
