import { arcPoints, capPoints } from '../../bench/accuracy/scenes.js';
import { createRandom } from '../../src/math/random.js';

/** Shapes apart from each other, each of points 1 apart, moved by up to 0.15. */
function scene(parts, centers) {
  const random = createRandom(1);
  return {
    data: parts.flatMap((part, i) =>
      part.map((point) => point.map((value, j) => value + centers[i][j] + 0.3 * (random() - 0.5))),
    ),
    truth: parts.flatMap((part, i) => part.map(() => i)),
    centers,
  };
}

const sheet = (place) => Array.from({ length: 400 }, (_, at) => place((at % 20) - 9.5, Math.floor(at / 20) - 9.5));
const PLACES = [
  [0, 0, 0],
  [40, 5, 3],
  [15, 38, -6],
];

export const RADII = [8, 10, 13];
export const circles = scene(
  RADII.map((radius) => arcPoints(2 * Math.PI, radius)),
  PLACES.map((place) => place.slice(0, 2)),
);
const spheres = scene(
  RADII.map((radius) => capPoints(Math.PI, 2 * Math.PI, 0.6 * radius)),
  PLACES,
);
const sheets = scene(
  [sheet((u, v) => [u, v, 0]), sheet((u, v) => [0, u, v]), sheet((u, v) => [u, 0.6 * v, 0.8 * v])],
  PLACES,
);

/** Every shell algorithm, a scene of three shapes that suits it, and their type. */
export const SHELL_CASES = [
  ['template-shells', { prototypes: 48 }, circles, 'circle'],
  ['spherical-shells', {}, circles, 'circle'],
  ['quadric-shells', {}, circles, 'circle'],
  ['boundaries', { prototypes: 32 }, circles, 'circle'],
  ['planes', {}, sheets, 'plane'],
  ['surfaces', {}, spheres, 'sphere'],
  ['spherical-shells', { possibilistic: true }, spheres, 'sphere'],
].map(([name, options, points, type]) => ({ name, options, type, ...points, title: `${name} on ${type}s` }));
