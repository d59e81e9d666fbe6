// Σ w x, with v for a missing x

struct Operand {
  // A row has its value in `x`, or else 1 in `lacks`.
  x: vec4f,
  lacks: vec4f,
}

fn operand(column: u32) -> Operand {
  let lacks = feature(column) >= vec4f(MISSING);
  return Operand(select(feature(column), ZERO, lacks), vec4f(lacks));
}

fn addMoment(sums: vec4f, rows: Operand, weights: mat4x4f, quad: u32, column: u32) -> vec4f {
  return addDots(sums, rows.x, weights) + (rows.lacks * weights) * center(quad, column);
}
