/** The files of `segment`: its mask, and its results. */

import { InputError } from '../../errors.js';
import { readRaster } from '../../io/image.js';
import { transposed, type VolumeFile } from '../../io/volume.js';
import { writeOutput } from '../../io/writing/output.js';
import { encodeIndexedPng, encodePng } from '../../vision/codec.js';
import type { Image } from '../../vision/image.js';
import { rasterOf } from '../../vision/segmentation/raster.js';
import type { Segmentation } from '../../vision/segmentation/segment.js';

type Source = Image | VolumeFile;

const NAMES = { NIfTI: /\.nii(\.gz)?$/i, NumPy: /\.npy(\.gz)?$/i };
const PNG = /\.png$/i;

/** The sides in the order of the file's indices. A picture's are its rows and its columns. */
function shapeOf(source: Source): string {
  return ('shape' in source ? source.shape : [source.height, source.width])
    .join(' × ')
    .replace(/^(.* × .*) × 1$/, '$1');
}

/** Reads a mask: 1 for each pixel of `source` that it has neither as 0 nor as transparent. */
export async function readMask(path: string, source: Source): Promise<Uint8Array> {
  const file = await readRaster(path);
  if (shapeOf(file) !== shapeOf(source))
    throw new InputError(
      'invalid-option',
      `The mask ${path} is ${shapeOf(file)}, but the image is ${shapeOf(source)}. Resample it to that shape.`,
    );
  const isByColumn = (own: Source): boolean => 'shape' in own && own.byColumn;
  const { data, cells, channels, colors, weightAt, ...sides } = rasterOf(file);
  const mask = new Uint8Array(cells).map((_, cell) => {
    const first = cell * channels;
    return Number(weightAt(cell) > 0 && (data[first] !== 0 || (colors === 3 && data[first + 1] + data[first + 2] > 0)));
  });
  return isByColumn(file) === isByColumn(source) ? mask : Uint8Array.from(transposed({ ...sides, data: mask }));
}

/** Refuses the name of a result that promises another format than would be written. */
export function checkResultName(path: string | undefined, source: Source): void {
  if (path === undefined || PNG.test(path) || ('format' in source && NAMES[source.format].test(path))) return;
  const remedy =
    'format' in source
      ? `results of this volume are written as ${source.format}. End the name with ${source.format === 'NIfTI' ? '.nii or .nii.gz' : '.npy'}, or with .png for its middle slice`
      : 'pictures are written as PNG. End the name with .png';
  throw new InputError('invalid-option', `Cannot write ${path}: ${remedy}.`);
}

/** The name of one cluster's map of memberships. */
export function mapName(path: string, cluster: number): string {
  return path.replace(/\.\w+(\.gz)?$/i, `-${cluster}$&`);
}

/** The pixels from which on a picture is stored by a palette, which takes a quarter of the memory and time. */
const LARGE_PIXELS = 2 ** 20;

function paintedPng(source: Source, { labels, colors, paint }: Segmentation): Promise<Uint8Array> {
  const { width, height, depth, weightAt } = rasterOf(source);
  const isPlain =
    depth === 1 &&
    labels.length >= LARGE_PIXELS &&
    colors.length <= 256 &&
    labels.every((label, pixel) => label >= 0 && weightAt(pixel) === 1);
  return isPlain ? encodeIndexedPng({ width, height, data: new Uint8Array(labels) }, colors) : encodePng(paint());
}

export async function writeSegments(path: string, source: Source, result: Segmentation): Promise<void> {
  await writeOutput(
    path,
    'encode' in source && !PNG.test(path) ? source.encode(result.labels) : [await paintedPng(source, result)],
  );
}

export async function writeMaps(
  path: string,
  source: Source,
  { memberships, membershipMaps }: Segmentation,
): Promise<void> {
  let cluster = 0;
  if ('encode' in source && !PNG.test(path))
    for await (const values of memberships()) await writeOutput(mapName(path, cluster++), source.encode(values));
  else for await (const map of membershipMaps()) await writeOutput(mapName(path, cluster++), [await encodePng(map)]);
}
