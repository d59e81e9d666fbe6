import { QUADRIC_STEPS } from '../../../engine/passes.js';
import type { Distance } from '../parts.js';

const squares = new Float64Array(3);

/**
 * The distance to f(y) = Σ λ y² + b y + c = 0, where y is the difference along the quadric's own axes, and to the ball
 * of the radius in scalar 1. With G = ∇f, it is the largest value of the Lagrange dual 2 t f − t² Σ G² / (1 + 2 t λ).
 * That is concave, and right also where the nearest point is not unique. The geometry is the axes, then λ, b and c.
 */
export const quadric: Distance = (row, { centers, geometry, scalars }, cluster) => {
  const features = row.length;
  const axes = cluster * (features + 1) ** 2;
  const lambda = axes + features ** 2;
  let f = geometry[lambda + 2 * features];
  let radius = 0;
  let steep = 1e-24;
  let low = 0;
  let high = 1e12;
  let best = 0;
  for (let j = 0; j < features; j++) {
    let y = 0;
    for (let k = 0; k < features; k++)
      y += geometry[axes + j * features + k] * (row[k] - centers[cluster * features + k]);
    const slope = geometry[lambda + j] * y + geometry[lambda + features + j];
    f += slope * y;
    squares[j] = (slope + geometry[lambda + j] * y) ** 2;
    steep += squares[j];
    radius += y * y;
  }
  const side = f < 0 ? -1 : 1;
  f *= side;
  for (let j = 0; j < features; j++) high = Math.min(high, 0.49995 / Math.max(-side * geometry[lambda + j], 1e-13));
  let t = Math.min(f / steep, 0.9 * high);
  for (let step = 0; step < QUADRIC_STEPS; step++) {
    let dual = 2 * f;
    let rise = f;
    let bend = 1e-24;
    for (let j = 0; j < features; j++) {
      const inverse = 1 / (1 + 2 * t * side * geometry[lambda + j]);
      const term = squares[j] * inverse;
      dual -= t * term;
      rise -= 0.5 * t * term * (1 + inverse);
      bend += term * inverse * inverse;
    }
    best = Math.max(best, t * dual);
    if (Math.abs(rise) <= 1e-9 * f) break;
    if (rise > 0) low = t;
    else high = t;
    const next = t + rise / bend;
    t = next >= low && next <= high ? next : (low + high) / 2;
  }
  return best + Math.max(0, Math.sqrt(radius) - scalars[1][cluster]) ** 2;
};
