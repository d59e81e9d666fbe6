/** The channels of a picture as planes of floats, to filter. */
import { type Image, layoutOf } from './image.js';

export interface Planes {
  width: number;
  height: number;
  /** The values of each channel, from 0 to 1. Colors are multiplied by alpha. */
  planes: Float32Array[];
}

/**
 * Shrinks a picture. Each new pixel is the mean of the square of `pitch` × `pitch` old ones that it covers. `pitch` is
 * at least 1.
 */
export function shrink(image: Image, pitch: number): Planes {
  const { channels, colors, top } = layoutOf(image);
  const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.floor(side / pitch + 1e-9)));
  const planes = Array.from({ length: channels }, () => new Float32Array(width * height));
  const overlap = (old: number, cell: number): number =>
    Math.min(old + 1, (cell + 1) * pitch) - Math.max(old, cell * pitch);
  for (let y = 0; y < height; y++) {
    for (let row = Math.floor(y * pitch); row < Math.min(image.height, (y + 1) * pitch); row++) {
      const share = overlap(row, y) / (top * pitch * pitch);
      for (let x = 0; x < width; x++) {
        for (let col = Math.floor(x * pitch); col < Math.min(image.width, (x + 1) * pitch); col++) {
          const at = (row * image.width + col) * channels;
          const weight = share * overlap(col, x);
          const alpha = channels > colors ? image.data[at + colors] / top : 1;
          for (let channel = 0; channel < channels; channel++)
            planes[channel][y * width + x] += weight * image.data[at + channel] * (channel < colors ? alpha : 1);
        }
      }
    }
  }
  return { width, height, planes };
}

/** Filters the rows, and gives them as columns. The border's pixels stand for those beyond it. */
function filterRows(plane: Float32Array, width: number, taps: Float64Array): Float32Array {
  const height = plane.length / width;
  const reach = (taps.length - 1) / 2;
  const turned = new Float32Array(plane.length);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let total = 0;
      for (let tap = 0; tap < taps.length; tap++)
        total += taps[tap] * plane[y * width + Math.min(width - 1, Math.max(0, x + tap - reach))];
      turned[x * height + y] = total;
    }
  }
  return turned;
}

export function blurred({ width, height, planes }: Planes, sigma: number): Planes {
  const reach = Math.min(Math.ceil(3 * sigma), Math.max(width, height));
  const bell = Float64Array.from({ length: 2 * reach + 1 }, (_, tap) => Math.exp(-(((tap - reach) / sigma) ** 2) / 2));
  const total = bell.reduce((sum, value) => sum + value);
  const taps = bell.map((value) => value / total);
  return { width, height, planes: planes.map((plane) => filterRows(filterRows(plane, width, taps), height, taps)) };
}
