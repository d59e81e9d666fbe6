@include parts/matched

// After its radius, the geometry has the direction of the first axis, and the two half-axes.
// Each step takes the curve for its circle of curvature.
fn nearest(i: u32, difference: mat2x4f) -> mat2x4f {
  let cosine = entry(i, 1u);
  let sine = entry(i, 2u);
  let a = entry(i, 3u);
  let b = entry(i, 4u);
  let x = cosine * difference[0] + sine * difference[1];
  let y = cosine * difference[1] - sine * difference[0];
  var u = vec4f(0.70710678);
  var v = u;
  for (var step = 0u; step < ELLIPSE_STEPS; step++) {
    let focusX = (a * a - b * b) / a * u * u * u;
    let focusY = (b * b - a * a) / b * v * v * v;
    let toRow = mat2x4f(abs(x) - focusX + 1e-7 * a, abs(y) - focusY);
    let toCurve = mat2x4f(a * u - focusX, b * v - focusY);
    let factor = sqrt((toCurve[0] * toCurve[0] + toCurve[1] * toCurve[1]) / max(toRow[0] * toRow[0] + toRow[1] * toRow[1], TINY));
    u = saturate((toRow[0] * factor + focusX) / a);
    v = saturate((toRow[1] * factor + focusY) / b);
    let length = sqrt(max(u * u + v * v, TINY));
    u /= length;
    v /= length;
  }
  u *= select(vec4f(a), vec4f(-a), x < ZERO);
  v *= select(vec4f(b), vec4f(-b), y < ZERO);
  return mat2x4f(cosine * u - sine * v, sine * u + cosine * v);
}
