/** What is segmented: the pixels of a picture or the voxels of a volume, which are both called cells here. */
import { InputError, optionError } from '../../errors.js';
import { count, show } from '../../text.js';
import { type Image, layoutOf } from '../image.js';

type Samples = Image['data'] | Int8Array | Int16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** Slices of one value for each voxel: x runs fastest, then y, then z. A voxel that is not finite is left out. */
export interface Volume {
  /** The number of voxels along x. */
  width: number;
  /** The number of voxels along y. */
  height: number;
  /** The number of voxels along z. */
  depth: number;
  /** The value of each voxel. x runs fastest, then y, then z. */
  data: Samples;
}

export type Grid = Omit<Volume, 'data'>;

export interface Raster extends Volume {
  cells: number;
  channels: number;
  /** The channels that are clustered. Of a picture, 1 if all cells are grey, or else 3. */
  colors: number;
  /** The value of white, or 0 if the values have none. */
  top: number;
  /** A cell's weight, from 0 to 1: its alpha, or 0 if it is left out. */
  weightAt(cell: number): number;
}

export const MAX_VOXELS = 2 ** 28;

function checkVolume(volume: Volume): void {
  const { width, height, depth, data } = volume;
  const isWhole = [width, height, depth].every((side) => Number.isInteger(side) && side > 0);
  if (!isWhole || !ArrayBuffer.isView(data) || data.length !== width * height * depth || typeof data[0] !== 'number')
    throw new InputError(
      'invalid-image',
      `The volume is ${show(volume)}. Pass a width, a height, a depth, and a typed array with one number for each voxel.`,
    );
}

function isGrey({ data }: Image, channels: number): boolean {
  for (let at = 0; at < data.length; at += channels)
    if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return false;
  return true;
}

function unmasked(source: Image | Volume): Raster {
  if (typeof source === 'object' && source !== null && 'depth' in source && !isPicture(source)) {
    checkVolume(source);
    const { data } = source;
    return {
      ...source,
      cells: data.length,
      channels: 1,
      colors: 1,
      top: 0,
      weightAt: (cell) => Number(Number.isFinite(data[cell])),
    };
  }
  const image = source as Image;
  const { channels, colors, top } = layoutOf(image);
  const { width, height, data } = image;
  const weightAt = channels > colors ? (cell: number): number => data[cell * channels + colors] / top : (): number => 1;
  return {
    width,
    height,
    depth: 1,
    data,
    cells: width * height,
    channels,
    colors: colors === 1 || isGrey(image, channels) ? 1 : 3,
    top,
    weightAt,
  };
}

/** A picture from a decoder may have a `depth` too, which is its bits. */
function isPicture({ width, height, depth, data }: Volume): boolean {
  return depth === 8 * data?.BYTES_PER_ELEMENT && [1, 2, 3, 4].includes(data.length / (width * height));
}

/** Checks a picture or a volume. Cells at which `mask` is 0 are left out. */
export function rasterOf(source: Image | Volume, mask?: ArrayLike<number>): Raster {
  const raster = unmasked(source);
  if (!mask) return raster;
  const { cells, weightAt } = raster;
  if (mask.length !== cells)
    throw optionError(
      'mask',
      mask,
      `has ${count(mask.length, 'value')}. Give one for each of the ${count(cells, 'pixel')}.`,
    );
  return { ...raster, weightAt: (cell) => (mask[cell] ? weightAt(cell) : 0) };
}

/** The least and the greatest value of the cells that have weight. */
export function rangeOf({ data, cells, channels, colors, weightAt }: Raster): [number, number] {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let cell = 0; cell < cells; cell++) {
    if (weightAt(cell) === 0) continue;
    for (let at = cell * channels; at < cell * channels + colors; at++) {
      if (data[at] < least) least = data[at];
      if (data[at] > most) most = data[at];
    }
  }
  return [least, most];
}
