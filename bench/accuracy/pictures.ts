/** Generated pictures, and changes that must not alter what is found in one. */

import { createRandom } from '../../src/math/random.js';
import { distanceToSegment } from '../../src/math/vectors.js';
import type { Image } from '../../src/vision/image.js';
import type { Volume } from '../../src/vision/index.js';
import { normal } from './generated.js';

export interface Disc {
  center: number[];
  radius: number;
}

/** Scales and turns a grey picture about its middle, on a canvas that holds it all. Also gives where a point goes. */
export function warp(
  { width, height, data }: Image,
  scale: number,
  degrees: number,
): [Image, (point: number[]) => number[]] {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((degrees * Math.PI) / 180));
  const [wide, high] = [
    [cos, sin],
    [sin, cos],
  ].map(([a, b]) => Math.round(scale * (width * Math.abs(a) + height * Math.abs(b))));
  const value = (x: number, y: number): number =>
    x < -1 || y < -1 || x > width || y > height
      ? 0
      : data[Math.min(height - 1, Math.max(0, y)) * width + Math.min(width - 1, Math.max(0, x))];
  const pixels = new Uint8ClampedArray(wide * high).map((_, at) => {
    const u = ((at % wide) - (wide - 1) / 2) / scale;
    const v = (Math.floor(at / wide) - (high - 1) / 2) / scale;
    const x = cos * u + sin * v + (width - 1) / 2;
    const y = cos * v - sin * u + (height - 1) / 2;
    const left = Math.floor(x);
    const top = Math.floor(y);
    const row = (line: number): number => value(left, line) * (left + 1 - x) + value(left + 1, line) * (x - left);
    return row(top) * (top + 1 - y) + row(top + 1) * (y - top);
  });
  const move = (point: number[]): number[] => {
    const x = scale * (point[0] - (width - 1) / 2);
    const y = scale * (point[1] - (height - 1) / 2);
    return [cos * x - sin * y + (wide - 1) / 2, sin * x + cos * y + (high - 1) / 2];
  };
  return [{ width: wide, height: high, data: pixels }, move];
}

/** Ten colored discs on a shaded, grainy ground, among boxes below them and strokes across them. */
export function clutteredPicture(
  seed: number,
  width: number = 480,
  height: number = 360,
  grain: number = 6,
): { image: Image; discs: Disc[] } {
  const random = createRandom(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const canvas = new Float32Array(3 * width * height).map((_, at) => 205 + (30 * (Math.floor(at / 3) % width)) / width);
  const paint = (depth: (x: number, y: number) => number, most: number): void => {
    const ink = [between(20, most), between(20, most), between(20, most)];
    for (let at = 0; at < width * height; at++) {
      const share = Math.min(1, Math.max(0, 0.5 + depth(at % width, Math.floor(at / width))));
      for (let j = 0; j < 3 && share > 0; j++) canvas[3 * at + j] += share * (ink[j] - canvas[3 * at + j]);
    }
  };
  for (let box = 0; box < 6; box++) {
    const cx = between(0, width);
    const cy = between(0, height);
    const a = between(15, 50);
    const b = between(10, 25);
    const angle = between(0, Math.PI);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    paint(
      (x, y) => Math.min(a - Math.abs(cos * (x - cx) + sin * (y - cy)), b - Math.abs(cos * (y - cy) - sin * (x - cx))),
      200,
    );
  }
  const discs: Disc[] = [];
  while (discs.length < 10) {
    const radius = between(14, 44);
    const [cx, cy] = [width, height].map((side) => between(radius + 4, side - radius - 4));
    if (discs.some((other) => Math.hypot(other.center[0] - cx, other.center[1] - cy) < radius + other.radius - 4))
      continue;
    discs.push({ center: [cx, cy], radius });
    paint((x, y) => radius - Math.sqrt((x - cx) ** 2 + (y - cy) ** 2), 200);
  }
  for (let stroke = 0; stroke < 8; stroke++) {
    const [from, to] = [0, 1].map(() => [between(0, width), between(0, height)]);
    paint((x, y) => 1.2 - distanceToSegment([x, y], from, to), 120);
  }
  return {
    image: { width, height, data: Uint8ClampedArray.from(canvas, (value) => value + grain * normal(random)) },
    discs,
  };
}

/**
 * A disc is found by a circle whose middle and radius are within a quarter of its radius. Any other circle is false.
 */
export function matchDiscs(found: readonly Partial<Disc>[], discs: readonly Disc[]): { hits: number; extra: number } {
  const hits = discs.filter(({ center: [x, y], radius }) =>
    found.some(
      ({ center = [], radius: own = 0 }) =>
        Math.max(Math.hypot(center[0] - x, center[1] - y), Math.abs(own - radius)) < radius / 4,
    ),
  ).length;
  return { hits, extra: found.length - hits };
}

/** Grey textures without a round shape: blades of grass, angular stones, a wall, and noise. */
export function texture(kind: 'grass' | 'gravel' | 'wall' | 'noise', seed: number, side: number = 256): Image {
  const random = createRandom(seed);
  const places = (count: number): number[][] =>
    Array.from({ length: count }, () => [side * random(), side * random(), 40 + 170 * random()]);
  const canvas = new Float32Array(side * side).fill(kind === 'grass' ? 60 : 128);
  const paint = (shade: (x: number, y: number, old: number) => number): void =>
    canvas.set(canvas.map((old, at) => shade(at % side, Math.floor(at / side), old)));
  if (kind === 'grass') {
    for (const [x, y, shade] of places(side ** 2 / 60)) {
      const angle = 0.6 * normal(random);
      const length = 10 + 30 * random();
      for (let along = 0; along < length; along += 0.5) {
        const col = Math.round(x + along * Math.sin(angle));
        const row = Math.round(y - along * Math.cos(angle));
        if (col >= 0 && col < side - 1 && row >= 0) canvas.fill(shade, row * side + col, row * side + col + 2);
      }
    }
  }
  if (kind === 'gravel') {
    const stones = places(side ** 2 / 200);
    const gap = ([left, top]: number[], x: number, y: number): number => (left - x) ** 2 + (top - y) ** 2;
    paint((x, y) => stones.reduce((near, stone) => (gap(stone, x, y) < gap(near, x, y) ? stone : near))[2]);
  }
  if (kind === 'wall') paint((x, y) => (y % 24 < 4 || (x + 35 * Math.floor(y / 24)) % 70 < 4 ? 190 : 100));
  return {
    width: side,
    height: side,
    data: Uint8ClampedArray.from(canvas, (value) => value + (kind === 'noise' ? 40 : 5) * normal(random)),
  };
}

/** The values of a phantom's background, fluid, grey matter and white matter. */
export const TISSUES: number[] = [0, 300, 700, 1000];

/** A head of nested, folded shells, with the Rician noise of MRI. `truth` has each voxel's place in `TISSUES`. */
export function phantom(
  [width, height, depth]: number[],
  noise: number,
): { volume: Volume & { data: Int16Array }; truth: Uint8Array } {
  const random = createRandom(0);
  const truth = new Uint8Array(width * height * depth).map((_, at) => {
    const x = (2 * (at % width)) / width - 1;
    const y = (2 * (Math.floor(at / width) % height)) / height - 1;
    const z = (2 * Math.floor(at / width / height)) / depth - 1;
    const radius = Math.sqrt(x * x + y * y + z * z);
    const folded = radius + 0.06 * Math.sin(9 * x) * Math.sin(9 * y + 5 * z);
    return radius > 0.95 ? 0 : folded > 0.8 || radius < 0.2 ? 1 : folded > 0.58 ? 2 : 3;
  });
  const data = Int16Array.from(truth, (tissue) =>
    Math.sqrt((TISSUES[tissue] + noise * normal(random)) ** 2 + (noise * normal(random)) ** 2),
  );
  return { volume: { width, height, depth, data }, truth };
}
