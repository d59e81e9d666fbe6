/** Edges one pixel thin, after Canny (1986), with the steepest channel standing for the color. */

import { InputError } from '../errors.js';
import { above, numberThat, type OptionSpecs, resolveOptions, wholeNumber } from '../option-spec.js';
import { attachRows } from '../rows/attached.js';
import { HOST_TRAITS, HostRows } from '../rows/host-rows.js';
import { type Image, layoutOf } from './image.js';
import { blurred, type Planes, shrink } from './planes.js';

/** The options of `edgePoints`. */
export interface EdgeOptions {
  /**
   * The side of the working picture. A picture of more pixels than this squared is shrunk to that many first. Default
   * 512.
   */
  resolution: number;
  /** The deviation of the blur, in the picture's pixels. Default: from its size. */
  blur?: number;
  /** The least contrast of an edge, as a share of that of the strongest one nearby. Default 0.35. */
  contrast: number;
}

export const EDGE_OPTIONS: OptionSpecs<EdgeOptions> = {
  resolution: {
    help: 'shrink a picture to this many pixels squared; raise it for small shapes',
    default: 512,
    ...wholeNumber(32, 4096),
  },
  blur: {
    help: "the blur before edges are found, in the picture's pixels (default: from its size)",
    ...above(0),
  },
  contrast: {
    help: 'the least contrast of an edge, as a share of the strongest nearby',
    default: 0.35,
    ...numberThat('above 0, up to 1', (share) => share > 0 && share <= 1),
  },
};

/** The default blur, as a share of the working picture's side, and at least in its pixels. */
const BLUR = { share: 1 / 220, least: 1 };
/** The quantile of the slopes that counts as the strongest edge, so that a glint does not. */
const STRONGEST = 0.98;
/**
 * The reach of "nearby" as a share of the side, and the least share of the strongest edge that a faint neighbourhood
 * counts as having.
 */
const NEARBY = { side: 1 / 10, strength: 0.35 };
/** How many times as steep as the median pixel, which is noise or texture, an edge must be. */
const ABOVE_NOISE = 3;
/** The share of the threshold down to which an edge is followed. */
const FOLLOWED = 0.5;
/** The least slope that counts. Rounding to 16 bits makes smaller ones. */
const LEVEL = 1e-6;

interface Slopes {
  steepness: Float32Array;
  /** The step to the next pixel uphill or downhill: along the row or the column, whichever is nearer. */
  across: Int32Array;
  /** The angle of the steepest channel's gradient, turned to the side on which all channels together are brighter. */
  angles: Float32Array;
}

function slopesOf({ width, height, planes }: Planes): Slopes {
  const steepness = new Float32Array(width * height);
  const across = new Int32Array(width * height);
  const angles = new Float32Array(width * height);
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1; at < (y + 1) * width - 1; at++) {
      let steepestX = 0;
      let steepestY = 0;
      let totalX = 0;
      let totalY = 0;
      for (const plane of planes) {
        const dx = plane[at + 1] - plane[at - 1];
        const dy = plane[at + width] - plane[at - width];
        const slope = Math.sqrt(dx * dx + dy * dy);
        if (slope > steepness[at]) {
          steepness[at] = slope;
          steepestX = dx;
          steepestY = dy;
        }
        totalX += dx;
        totalY += dy;
      }
      const sign = steepestX * totalX + steepestY * totalY < 0 ? -1 : 1;
      across[at] = Math.abs(steepestX) >= Math.abs(steepestY) ? 1 : width;
      angles[at] = Math.atan2(sign * steepestY, sign * steepestX);
    }
  }
  return { steepness, across, angles };
}

/** The pixels that are steeper than both neighbours across the edge. Those at the border have no such neighbours. */
function ridgesOf({ steepness, across }: Slopes, width: number): number[] {
  const ridges: number[] = [];
  for (let at = 2 * width; at < steepness.length - 2 * width; at++) {
    const slope = steepness[at];
    const x = at % width;
    if (
      x > 1 &&
      x < width - 2 &&
      slope > steepness[at - across[at]] + LEVEL &&
      slope + LEVEL >= steepness[at + across[at]]
    )
      ridges.push(at);
  }
  return ridges;
}

function quantile(values: Float32Array, share: number): number {
  return values.slice().sort()[Math.floor(share * (values.length - 1))] ?? 0;
}

/** Gives for a pixel the steepest slope in its square of a coarse grid, and in the eight around that. */
function steepestNear({ steepness }: Slopes, width: number): (at: number) => number {
  const cell = NEARBY.side * Math.sqrt(steepness.length);
  const stride = Math.ceil(width / cell) + 2;
  const cellOf = (at: number): number =>
    (Math.floor(Math.floor(at / width) / cell) + 1) * stride + Math.floor((at % width) / cell) + 1;
  const most = new Float32Array(cellOf(steepness.length - 1) + stride + 2);
  for (let at = 0; at < steepness.length; at++) most[cellOf(at)] = Math.max(most[cellOf(at)], steepness[at]);
  return (at) => Math.max(most[cellOf(at)], ...stepsAround(stride).map((step) => most[cellOf(at) + step]));
}

function stepsAround(width: number): number[] {
  return [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
}

/**
 * The points (x, y) of a picture's edges, in its pixels. They lie on a square grid.
 * A search for shapes in this very list also uses the picture's gradients, which a copy of it lacks.
 */
export function edgePoints(image: Image, options: Partial<EdgeOptions> = {}): number[][] {
  layoutOf(image);
  const { resolution, blur, contrast } = resolveOptions<EdgeOptions>('edgePoints', EDGE_OPTIONS, options);
  const side = Math.sqrt(image.width * image.height);
  const pitch = Math.max(1, side / resolution);
  const sigma = blur ? blur / pitch : Math.max(BLUR.least, BLUR.share * Math.min(side, 512));
  const smooth = blurred(shrink(image, pitch), sigma);
  const { width } = smooth;
  const slopes = slopesOf(smooth);
  const { steepness } = slopes;
  const ridges = ridgesOf(slopes, width);
  if (ridges.length === 0) {
    throw new InputError(
      'blank-image',
      `The image is blank: its ${image.width} × ${image.height} pixels have no edge. Choose another.`,
    );
  }
  const strongest = quantile(
    Float32Array.from(ridges, (at) => steepness[at]),
    STRONGEST,
  );
  const noise = ABOVE_NOISE * quantile(steepness, 0.5);
  const nearby = steepestNear(slopes, width);
  const threshold = (at: number): number =>
    Math.min(
      strongest,
      Math.max(noise, contrast * Math.min(strongest, Math.max(nearby(at), NEARBY.strength * strongest))),
    );
  const weak = new Set(ridges.filter((at) => steepness[at] >= FOLLOWED * threshold(at)));
  const edges = new Set([...weak].filter((at) => steepness[at] >= threshold(at)));
  const around = stepsAround(width);
  for (const at of edges) for (const step of around) if (weak.has(at + step)) edges.add(at + step);
  const points = ridges
    .filter((at) => edges.has(at))
    .map((at) => [at % width, Math.floor(at / width)].map((cell) => (cell + 0.5) * pitch - 0.5));
  const cellOf = (place: number): number => Math.round((place + 0.5) / pitch - 0.5);
  const { angles } = slopes;
  const gradientAngle = (x: number, y: number): number => angles[cellOf(y) * width + cellOf(x)] ?? 0;
  return attachRows(points, new HostRows(points, { ...HOST_TRAITS, fitDefaults: { gradientAngle } }));
}
