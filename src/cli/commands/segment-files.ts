/** The files of `segment`: its mask, and its results. */

import { npyStart } from '../../data/npy-start.js';
import { InputError } from '../../errors.js';
import { withRaster } from '../../io/image.js';
import type { Encoder, RasterFile } from '../../io/raster-file.js';
import { arrayPieces, gridOf, transposed, typeOf } from '../../io/volume.js';
import { writeOutput } from '../../io/writing/output.js';
import { encodeIndexedPng, encodePng } from '../../vision/codec.js';
import { MAX_PIXELS } from '../../vision/image.js';
import { stripsOf } from '../../vision/segmentation/bands/bands.js';
import { rasterOf } from '../../vision/segmentation/raster.js';
import type { Segmentation } from '../../vision/segmentation/segment.js';

type Format = RasterFile['format'];

const loadTiffWriter = (): Promise<typeof import('../../io/formats/tiff/writer.js')> =>
  import('../../io/formats/tiff/writer.js');

const NAMES: Record<Format, RegExp> = {
  PNG: /\.png$/i,
  TIFF: /\.tiff?$/i,
  NIfTI: /\.nii(\.gz)?$/i,
  NumPy: /\.npy(\.gz)?$/i,
};

function shapeOf({ shape }: RasterFile): string {
  return shape.join(' × ').replace(/^(.* × .*?)( × 1)+$/, '$1');
}

/** 1 for each cell that is neither 0, transparent nor missing. */
async function keptCells({ source, grid }: RasterFile): Promise<Uint8Array> {
  const kept = new Uint8Array(grid.width * grid.height * grid.depth);
  if ('data' in source) {
    const { data, channels, colors, weightAt } = rasterOf(source);
    return kept.map((_, cell) => {
      const first = cell * channels;
      return Number(
        weightAt(cell) > 0 && (data[first] !== 0 || (colors === 3 && data[first + 1] + data[first + 2] > 0)),
      );
    });
  }
  const { length } = source.names;
  for (const { first, end } of stripsOf(source, length)) {
    const values = await source.read(first, end - first);
    for (let at = 0; at < values.length; at++) if (values[at]) kept[first * grid.width + Math.floor(at / length)] = 1;
  }
  return kept;
}

/** Reads a mask, in the order of the cells of `image`. */
export function readMask(path: string, image: RasterFile): Promise<Uint8Array> {
  return withRaster(path, 'mask', async (file) => {
    if (shapeOf(file) !== shapeOf(image))
      throw new InputError(
        'invalid-option',
        `The mask ${path} is ${shapeOf(file)}, but the image is ${shapeOf(image)}. Resample it to that shape.`,
      );
    const mask = await keptCells(file);
    return file.byColumn === image.byColumn ? mask : transposed(file.grid, mask);
  });
}

/** The format of a result. Standard output gets the image's own. A name that promises none of them is refused. */
export function formatOf(path: string, image: RasterFile): Format {
  const named = (Object.keys(NAMES) as Format[]).find((own) => NAMES[own].test(path));
  const format = path === '-' ? image.format : named;
  const { width, height } = image.grid;
  if (format === 'PNG' && width * height > MAX_PIXELS)
    throw new InputError(
      'over-limit',
      `Cannot write ${path}: ${width} × ${height} is too large for PNG. End the name with .tif.`,
    );
  if (format && (format !== 'NIfTI' || image.encoders.NIfTI)) return format;
  const numbers = image.encoders.NIfTI ? '.nii or .nii.gz, .tif or .npy' : '.tif or .npy';
  throw new InputError(
    'invalid-option',
    `Cannot write ${path}. End the name with .png for a picture, or with ${numbers} for numbers.`,
  );
}

async function encoderOf(format: Exclude<Format, 'PNG'>, image: RasterFile): Promise<Encoder> {
  const { grid, shape, byColumn, encoders } = image;
  if (format === 'NumPy') return (values) => arrayPieces(npyStart(typeOf(values), shape, byColumn), values, false);
  if (encoders[format]) return encoders[format];
  const { tiffPieces } = await loadTiffWriter();
  if (!byColumn) return (values) => tiffPieces(grid, values, []);
  // In TIFF the last index runs fastest.
  return (values) => tiffPieces(gridOf(shape.slice(0, 3), false), transposed(grid, values), []);
}

/** The name of one cluster's map of memberships. */
export function mapName(path: string, cluster: number): string {
  return path.replace(/\.\w+(\.gz)?$/i, `-${cluster}$&`);
}

/** The pixels from which on a picture is stored by a palette, which takes a quarter of the memory and time. */
const LARGE_PIXELS = 2 ** 20;

function paintedPng({ source, grid }: RasterFile, { labels, colors, paint }: Segmentation): Promise<Uint8Array> {
  const { width, height, depth } = grid;
  const weightAt = 'data' in source ? rasterOf(source).weightAt : (): number => 1;
  const isPlain =
    depth === 1 &&
    labels.length >= LARGE_PIXELS &&
    colors.length <= 256 &&
    labels.every((label, pixel) => label >= 0 && weightAt(pixel) === 1);
  return isPlain ? encodeIndexedPng({ width, height, data: new Uint8Array(labels) }, colors) : encodePng(paint());
}

export async function writeSegments(path: string, image: RasterFile, result: Segmentation): Promise<void> {
  const format = formatOf(path, image);
  if (format === 'PNG') return writeOutput(path, [await paintedPng(image, result)]);
  const encode = await encoderOf(format, image);
  await writeOutput(path, encode(result.labels));
}

export async function writeMaps(path: string, image: RasterFile, result: Segmentation): Promise<void> {
  const format = formatOf(path, image);
  let cluster = 0;
  if (format === 'PNG') {
    for await (const map of result.membershipMaps())
      await writeOutput(mapName(path, cluster++), [await encodePng(map)]);
    return;
  }
  const encode = await encoderOf(format, image);
  for await (const values of result.memberships()) await writeOutput(mapName(path, cluster++), encode(values));
}
