import { matching } from '../parts.js';

/**
 * The distance from a polyline. After its radius, the geometry has for each piece:
 * its start, its step to its end, and 1 over that step's squared length.
 */
export const polyline: ReturnType<typeof matching> = matching((dx, dy, geometry, first, end, rest) => {
  let least = Number.POSITIVE_INFINITY;
  for (let at = first + 1; at < end; at += 5) {
    const x = dx - geometry[at];
    const y = dy - geometry[at + 1];
    const along = Math.min(1, Math.max(0, (x * geometry[at + 2] + y * geometry[at + 3]) * geometry[at + 4]));
    const restX = x - along * geometry[at + 2];
    const restY = y - along * geometry[at + 3];
    if (restX * restX + restY * restY >= least) continue;
    least = restX * restX + restY * restY;
    rest[0] = restX;
    rest[1] = restY;
  }
});
