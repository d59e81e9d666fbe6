/** Scenes of shapes, after the experiments of Wang (2009) and of Krishnapuram, Frigui and Nasraoui (1995). */
import { type TemplateData, templateOf } from '../../src/algorithms/shells/templates/built-in.js';
import { rotationMatrix, type Transform } from '../../src/algorithms/shells/templates/pose-update.js';
import { applyPose, pointsOnTemplate } from '../../src/algorithms/shells/templates/template.js';
import { createRandom, type Random } from '../../src/math/random.js';
import { normal } from './generated.js';

interface Drawn {
  type: string;
  outline: number[][];
  breaks?: number[];
}

export interface Scenery {
  rows: number[][];
  /** Each row's shape, or −1 for noise. */
  truth: number[];
  shapes: Drawn[];
}

function withNoise(
  parts: readonly number[][][],
  shapes: Drawn[],
  noise: number,
  side: number,
  random: Random,
): Scenery {
  const strays = Array.from({ length: noise }, () => [side * random(), side * random()]);
  return {
    rows: [...parts.flat(), ...strays],
    truth: [...parts.flatMap((part, kind) => part.map(() => kind)), ...strays.map(() => -1)],
    shapes,
  };
}

/**
 * Copies of a template in a square, which may overlap.
 * Their points are 1 apart, each moved by up to 0.5 in each feature, and there are 50 more to each 50 × 50.
 */
export function templateScene(
  given: string | TemplateData,
  transform: Transform,
  copies: number,
  seed: number,
  side: number = 50,
): Scenery {
  const random = createRandom(seed);
  const [template] = templateOf(given);
  const parts: number[][][] = [];
  const shapes: Drawn[] = [];
  const centers: number[][] = [];
  while (shapes.length < copies) {
    const size = 6 + 4 * random();
    const stretch = transform === 'similarity' ? 1 : Math.sqrt(1.2 + random());
    const [a, b, c, d] = rotationMatrix(transform === 'affine' ? Math.PI * random() : 0);
    const rotation = { center: [0, 0], matrix: rotationMatrix(2 * Math.PI * random()) };
    const [e, g] = applyPose(rotation, [a * stretch * size, (c * size) / stretch]);
    const [f, h] = applyPose(rotation, [b * stretch * size, (d * size) / stretch]);
    const pose = { center: [side * random(), side * random()], matrix: [e, f, g, h] };
    const corners = template.vertices.map((vertex) => applyPose(pose, vertex));
    const crowded = centers.some(([x, y]) => Math.hypot(x - pose.center[0], y - pose.center[1]) < 10);
    if (crowded || corners.flat().some((value) => value < 0 || value > side)) continue;
    centers.push(pose.center);
    parts.push(pointsOnTemplate(template, pose, 1).map(({ point }) => point.map((value) => value + random() - 0.5)));
    const outline = template.edges.flatMap((edge) => edge.map((vertex) => corners[vertex]));
    shapes.push({ type: String(given), outline, breaks: template.edges.map((_, at) => 2 * at).slice(1) });
  }
  return withNoise(parts, shapes, Math.round(side ** 2 / 50), side, random);
}

/** Two circles, an ellipse and three lines, which may cross, in 200 × 200. A tenth of the points are noise. */
export function boundaryScene(seed: number, spacing: number = 1): Scenery {
  const random = createRandom(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const oval = (a: number, b: number): number[][] => {
    const pose = { center: [between(a, 200 - a), between(a, 200 - a)], matrix: rotationMatrix(between(0, Math.PI)) };
    return Array.from({ length: 129 }, (_, at) =>
      applyPose(pose, [a * Math.cos((Math.PI * at) / 64), b * Math.sin((Math.PI * at) / 64)]),
    );
  };
  const line = (third: number): number[][] => {
    const pose = {
      center: [between(65, 135), between(65, 135)],
      matrix: rotationMatrix((Math.PI * (third + between(0.1, 0.9))) / 3),
    };
    return [applyPose(pose, [-between(35, 65), 0]), applyPose(pose, [between(35, 65), 0])];
  };
  const shapes: Drawn[] = [
    ...[between(15, 25), between(25, 40)].map((radius) => ({ type: 'circle', outline: oval(radius, radius) })),
    { type: 'ellipse', outline: oval(between(35, 50), between(15, 25)) },
    ...[0, 1, 2].map((third) => ({ type: 'line', outline: line(third) })),
  ];
  const parts = shapes.map(({ outline }) => {
    const template = {
      round: false,
      vertices: outline,
      edges: outline.slice(1).map((_, at): [number, number] => [at, at + 1]),
    };
    return pointsOnTemplate(template, { center: [0, 0], matrix: rotationMatrix(0) }, spacing).map(({ point }) =>
      point.map((value) => value + 0.3 * normal(random)),
    );
  });
  return withNoise(parts, shapes, Math.round(parts.flat().length / 9), 200, random);
}

/** A range image of a wall and a floor that meet, with a cone and an ellipsoid before them. Nearer is less. */
export function rangeScene(
  seed: number,
  side: number = 128,
  noise: number = 0.1,
): Omit<Scenery, 'shapes'> & { types: string[] } {
  const random = createRandom(seed);
  const dx = 8 * random();
  const dy = 8 * random();
  const depths = (x: number, y: number): number[] => [
    100 + 0.1 * x,
    140 + 0.1 * x - 0.6 * y,
    Math.hypot(x - 32 - dx, y - 34 - dy) < 24 ? 60 + 1.2 * Math.hypot(x - 32 - dx, y - 34 - dy) : Number.NaN,
    65 - 16 * Math.sqrt(1 - ((x - 88 + dy) / 30) ** 2 - ((y - 84 + dx) / 20) ** 2),
  ];
  const pixels = Array.from({ length: side * side }, (_, at) => {
    const x = at % side;
    const y = Math.floor(at / side);
    const all = depths((128 * x) / side, (128 * y) / side);
    const nearest = Math.min(...all.filter(Number.isFinite));
    return { point: [x, y, (nearest * side) / 128 + noise * normal(random)], kind: all.indexOf(nearest) };
  });
  return {
    rows: pixels.map(({ point }) => point),
    truth: pixels.map(({ kind }) => kind),
    types: ['plane', 'plane', 'cone', 'ellipsoid'],
  };
}

/** Points 1 apart on an arc. */
export function arcPoints(angle: number, radius: number = 100): number[][] {
  return Array.from({ length: Math.round(angle * radius) }, (_, at) =>
    [Math.cos, Math.sin].map((wave) => radius * wave((at + 0.5) / radius)),
  );
}

/** One point for each unit of area, on the part of a sphere up to some angles from its pole and around it. */
export function capPoints(polar: number, azimuth: number, radius: number = 30): number[][] {
  const points = Math.round(azimuth * (1 - Math.cos(polar)) * radius ** 2);
  return Array.from({ length: points }, (_, at) => {
    const z = 1 - ((1 - Math.cos(polar)) * (at + 0.5)) / points;
    const angle = azimuth * ((at * 0.6180339887) % 1);
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z].map(
      (value) => radius * value,
    );
  });
}
