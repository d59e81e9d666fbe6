import { ELLIPSE_STEPS } from '../../../engine/passes.js';
import { matching } from '../parts.js';

/**
 * After its radius, the geometry has the direction of the first axis, and the two half-axes.
 * Each step takes the curve for its circle of curvature, so one is enough for a circle.
 */
export const ellipse: ReturnType<typeof matching> = matching((dx, dy, geometry, first, _end, rest) => {
  const cosine = geometry[first + 1];
  const sine = geometry[first + 2];
  const a = geometry[first + 3];
  const b = geometry[first + 4];
  const x = cosine * dx + sine * dy;
  const y = cosine * dy - sine * dx;
  let u = Math.SQRT1_2;
  let v = u;
  for (let step = 0; step < (a === b ? 1 : ELLIPSE_STEPS); step++) {
    const focusX = ((a * a - b * b) / a) * u * u * u;
    const focusY = ((b * b - a * a) / b) * v * v * v;
    const toX = Math.abs(x) - focusX + 1e-7 * a;
    const toY = Math.abs(y) - focusY;
    const factor = Math.sqrt(((a * u - focusX) ** 2 + (b * v - focusY) ** 2) / (toX * toX + toY * toY || 1));
    u = Math.min(1, Math.max(0, (toX * factor + focusX) / a));
    v = Math.min(1, Math.max(0, (toY * factor + focusY) / b));
    const length = Math.sqrt(u * u + v * v) || 1;
    u /= length;
    v /= length;
  }
  u *= x < 0 ? -a : a;
  v *= y < 0 ? -b : b;
  rest[0] = dx - (cosine * u - sine * v);
  rest[1] = dy - (sine * u + cosine * v);
});
