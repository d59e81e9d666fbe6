/** Dots and lines over a picture or a white page, as PNG or SVG. It holds numbers only, so nothing needs escaping. */
import { distanceToSegment } from '../math/vectors.js';
import { encodePng } from './codec.js';
import { type Image, layoutOf } from './image.js';

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly number[];

/** A picture with lines on it. Lengths are in pixels, with (0, 0) the middle of the first. */
export interface Drawing {
  width: number;
  height: number;
  background?: Image;
  /** The lines. Later ones lie on top. A line of one point is a dot. */
  strokes: { lines: number[][][]; ink: Rgb; thickness: number }[];
}

/** The drawing's picture, laid on white. */
function backdropOf({ width, height, background }: Drawing): Uint8ClampedArray {
  const data = new Uint8ClampedArray(3 * width * height).fill(255);
  if (!background) return data;
  const { channels, colors, top } = layoutOf(background);
  for (let pixel = 0, at = 0; 3 * pixel < data.length; pixel++, at += channels) {
    const alpha = channels > colors ? background.data[at + colors] / top : 1;
    for (let j = 0; j < 3; j++)
      data[3 * pixel + j] = 255 * (1 - alpha + (alpha * background.data[at + (j % colors)]) / top);
  }
  return data;
}

/** How much of each pixel a line covers. */
function coverOf(line: number[][], radius: number, { width, height }: Drawing): Map<number, number> {
  const cover = new Map<number, number>();
  for (const [at, to] of line.entries()) {
    const from = line[Math.max(0, at - 1)];
    const [[left, right], [top, bottom]] = [width, height].map((side, j) => [
      Math.max(0, Math.floor(Math.min(from[j], to[j]) - radius)),
      Math.min(side - 1, Math.ceil(Math.max(from[j], to[j]) + radius)),
    ]);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const share = Math.min(1, radius + 0.5 - distanceToSegment([x, y], from, to));
        if (share > (cover.get(y * width + x) ?? 0)) cover.set(y * width + x, share);
      }
    }
  }
  return cover;
}

export function rasterise(drawing: Drawing): Image {
  const data = backdropOf(drawing);
  for (const { lines, ink, thickness } of drawing.strokes) {
    for (const line of lines) {
      for (const [pixel, share] of coverOf(line, thickness / 2, drawing)) {
        for (let j = 0; j < 3; j++) data[3 * pixel + j] += share * (ink[j] - data[3 * pixel + j]);
      }
    }
  }
  return { width: drawing.width, height: drawing.height, data };
}

function base64(bytes: Uint8Array): string {
  const pieces = Array.from({ length: Math.ceil(bytes.length / 8192) }, (_, at) =>
    String.fromCharCode(...bytes.subarray(8192 * at, 8192 * (at + 1))),
  );
  return btoa(pieces.join(''));
}

export async function toSvg({ width, height, background, strokes }: Drawing): Promise<string> {
  const box = `x="-0.5" y="-0.5" width="${width}" height="${height}"`;
  const path = (line: number[][]): string =>
    `M${line.map((point) => point.map((value) => +value.toFixed(2))).join(' ')}${line.length === 1 ? 'h0' : ''}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="-0.5 -0.5 ${width} ${height}" fill="none" stroke-linecap="round" stroke-linejoin="round">`,
    `<rect ${box} fill="white"/>`,
    ...(background ? [`<image ${box} href="data:image/png;base64,${base64(await encodePng(background))}"/>`] : []),
    ...strokes.map(
      ({ lines, ink, thickness }) =>
        `<path stroke="rgb(${ink})" stroke-width="${thickness}" d="${lines.map(path).join('')}"/>`,
    ),
    '</svg>\n',
  ].join('\n');
}
