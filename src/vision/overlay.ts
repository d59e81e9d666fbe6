/** Shapes, drawn over what they were found in. */

import { subsample } from '../math/vectors.js';
import { linesOf, type Shape } from '../model/shape.js';
import type { Drawing, Rgb } from './drawing.js';
import type { Image } from './image.js';
import type { RangePoints } from './range.js';

const INKS: Rgb[] = [
  0xff5a36, 0x1e9bff, 0x21c45d, 0xffb400, 0xc65cff, 0x00c9c0, 0xff5fb0, 0x9bc400, 0x6f73ff, 0xc98a4b,
].map((code) => [code >> 16, (code >> 8) & 255, code & 255]);
const STRAY: Rgb = [150, 150, 150];
const PLOT = { side: 900, margin: 30, dots: 40000 };

export function inkOf(label: number): Rgb {
  return label < 0 ? STRAY : INKS[label % INKS.length];
}

/** Shapes drawn over a picture. Each outline has a dark rim, so that it shows on any color. */
export function overImage(image: Image, shapes: readonly Shape[]): Drawing {
  const thickness = Math.max(1.8, Math.sqrt(image.width * image.height) / 250);
  const strokes = shapes.flatMap((shape, i) => [
    { lines: linesOf(shape), ink: [20, 20, 20], thickness: 1.7 * thickness },
    { lines: linesOf(shape), ink: inkOf(i), thickness },
  ]);
  return { width: image.width, height: image.height, background: image, strokes };
}

/** Each pixel in the color of its surface, the nearer the brighter. One without a reading is black. */
export function overRange(image: Image, { pixels, data: points }: RangePoints, labels: Int32Array): Drawing {
  const depths = pixels.reduce(
    ([near, far], _, row) => [Math.min(near, points[3 * row + 2]), Math.max(far, points[3 * row + 2])],
    [Number.POSITIVE_INFINITY, 0],
  );
  const { width, height } = image;
  const data = new Uint8ClampedArray(3 * width * height);
  for (const [row, pixel] of pixels.entries()) {
    const light = 1 - (0.5 * (points[3 * row + 2] - depths[0])) / (depths[1] - depths[0] || 1);
    for (const [j, value] of inkOf(labels[row]).entries()) data[3 * pixel + j] = light * value;
  }
  return { width, height, background: { width, height, data }, strokes: [] };
}

/** Draws the first two features at one scale, the second pointing up. Points in space get no outlines. */
export function overPoints(points: readonly number[][], labels: Int32Array, shapes: readonly Shape[]): Drawing {
  const rows = subsample(
    [...points.keys()].filter((row) => points[row].every(Number.isFinite)),
    PLOT.dots,
  );
  const isFlat = points[0].length === 2;
  if (!isFlat) rows.sort((a, b) => points[b][2] - points[a][2]);
  const shown = [...rows.map((row) => points[row]), ...(isFlat ? shapes.flatMap(({ outline }) => outline) : [])];
  const [[left, right], [bottom, top]] = [0, 1].map((j) =>
    [Math.min, Math.max].map((pick) => shown.reduce((most, point) => pick(most, point[j]), shown[0][j])),
  );
  const scale = (PLOT.side - 2 * PLOT.margin) / (Math.max(right - left, top - bottom) || 1);
  const place = ([x, y]: number[]): number[] => [PLOT.margin + (x - left) * scale, PLOT.margin + (top - y) * scale];
  const [width, height] = place([right, bottom]).map((end) => Math.round(end + PLOT.margin));
  const thickness = Math.min(7, Math.max(isFlat ? 3.5 : 4.5, 150 / Math.sqrt(rows.length)));
  const strokes: Drawing['strokes'] = [];
  for (const row of rows) {
    const ink = inkOf(labels[row]);
    if (strokes.at(-1)?.ink !== ink) strokes.push({ lines: [], ink, thickness });
    strokes[strokes.length - 1].lines.push([place(points[row])]);
  }
  for (const [i, shape] of isFlat ? shapes.entries() : []) {
    strokes.push({
      lines: linesOf(shape).map((line) => line.map(place)),
      ink: inkOf(i).map((value) => Math.round(0.6 * value)),
      thickness: 1.4,
    });
  }
  return { width, height, strokes };
}
