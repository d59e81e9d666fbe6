/** Volumes and bands in NIfTI and .npy files. */

import { InputError, optionError, warning } from '../errors.js';
import { asBytes } from '../math/arrays.js';
import { phrase, setting } from '../phrase.js';
import { type Bands, bandNames } from '../vision/segmentation/bands/bands.js';
import type { Grid } from '../vision/segmentation/raster.js';
import { type ByteSource, leadOf } from './bytes.js';
import { type NumberLayout, readFloats, swapBytes } from './formats/common/number-types.js';
import { npyHeader } from './formats/numpy/npy.js';
import { checkVoxels } from './limits.js';
import type { RasterFile } from './raster-file.js';

const loadNifti = (): Promise<typeof import('./formats/images/nifti.js')> => import('./formats/images/nifti.js');

const PIECE_BYTES = 2 ** 20;

/** A header, and the values after it. */
export function* arrayPieces(
  start: Uint8Array,
  values: Int16Array | Float32Array,
  bigEndian: boolean,
): Iterable<Uint8Array> {
  yield start;
  for (let first = 0; first < values.byteLength; first += PIECE_BYTES) {
    const piece = asBytes(values).slice(first, first + PIECE_BYTES);
    if (bigEndian) swapBytes(piece, values.BYTES_PER_ELEMENT);
    yield piece;
  }
}

export function typeOf(values: Int16Array | Float32Array): string {
  return values instanceof Int16Array ? 'i2' : 'f4';
}

export function gridOf(shape: readonly number[], byColumn: boolean): Grid {
  const [width, height, depth = 1] = byColumn ? shape : shape.toReversed();
  return { width, height, depth };
}

function checkShape(name: string, shape: readonly number[], remedy: Parameters<typeof warning>[1]): void {
  if (shape.length < 2 || shape.slice(3).some((side) => side > 1))
    throw new InputError('unsupported-file', phrase`${name} has the shape ${shape.join(' × ')}. ${remedy}.`);
  checkVoxels(name, shape);
}

/** The bands of an array, which are its last axis. In column order each lies in one piece. */
function bandsOf(bytes: ByteSource, layout: NumberLayout, grid: Grid, count: number, byColumn: boolean): Bands {
  const { width, height, depth } = grid;
  const valuesAt = (first: number, length: number): Promise<Float32Array> =>
    readFloats(bytes, { ...layout, start: layout.start + first * Number(layout.type[1]) }, length);
  async function read(firstRow: number, rows: number): Promise<Float32Array> {
    if (!byColumn) return valuesAt(firstRow * width * count, rows * width * count);
    const values = new Float32Array(rows * width * count);
    for (let band = 0; band < count; band++) {
      const plane = await valuesAt((band * height * depth + firstRow) * width, rows * width);
      for (let pixel = 0; pixel < plane.length; pixel++) values[pixel * count + band] = plane[pixel];
    }
    return values;
  }
  return { ...grid, names: bandNames(count), read };
}

const ONE_VOLUME = 'Save one volume of three dimensions, or one slice';

async function readNpy(bytes: ByteSource, hasBands: boolean): Promise<RasterFile> {
  const { name } = bytes;
  const header = await npyHeader(bytes);
  const { byColumn } = header;
  const shape = hasBands && header.shape.length > 2 ? header.shape.slice(0, -1) : header.shape;
  const asBands = phrase`If its last axis holds bands, pass ${setting('bands', true)}`;
  checkShape(name, shape, shape.length === 4 && !hasBands ? phrase`${ONE_VOLUME}. ${asBands}` : ONE_VOLUME);
  const grid = gridOf(shape.slice(0, 3), byColumn);
  const file = { grid, shape, byColumn, format: 'NumPy', encoders: {} } as const;
  if (hasBands) {
    const count = header.shape[shape.length] ?? 1;
    return { ...file, source: bandsOf(bytes, header, grid, count, byColumn), warnings: [] };
  }
  const data = await readFloats(bytes, header, grid.width * grid.height * grid.depth);
  const [rows, cols, last = 1] = shape;
  const mayHaveBands = last > 1 && (2 * last <= Math.min(rows, cols) || (rows === cols && last !== rows));
  const notice = warning('layout', phrase`${name} is read as a grey volume of ${shape.join(' × ')}. ${asBands}.`);
  return { ...file, source: { ...grid, data }, warnings: mayHaveBands ? [notice] : [] };
}

async function readNifti(bytes: ByteSource, hasBands: boolean): Promise<RasterFile | null> {
  const { niftiHeader } = await loadNifti();
  const header = await niftiHeader(bytes);
  if (!header) return null;
  if (hasBands) throw optionError('bands', true, `is for .npy and TIFF, and ${bytes.name} is NIfTI. Leave it out.`);
  checkShape(bytes.name, header.shape, ONE_VOLUME);
  const { slope, intercept, bigEndian } = header;
  const shape = header.shape.slice(0, 3);
  const grid = gridOf(shape, true);
  const data = await readFloats(bytes, header, grid.width * grid.height * grid.depth);
  if (slope !== 1 || intercept !== 0) for (let at = 0; at < data.length; at++) data[at] = slope * data[at] + intercept;
  return {
    source: { ...grid, data },
    grid,
    shape,
    byColumn: true,
    format: 'NIfTI',
    encoders: { NIfTI: (values) => arrayPieces(header.startFor(typeOf(values)), values, bigEndian) },
    warnings: [],
  };
}

/** Reads a volume or bands, or gives null if the file is of neither format. */
export async function readVolume(bytes: ByteSource, hasBands: boolean): Promise<RasterFile | null> {
  return (await leadOf(bytes)).startsWith('\x93NUMPY') ? readNpy(bytes, hasBands) : readNifti(bytes, hasBands);
}

/** The values of a grid with the other index running fastest. */
export function transposed<Values extends Uint8Array | Int16Array | Float32Array>(
  { width, height, depth }: Grid,
  values: Values,
): Values {
  return values.map((_, at) => {
    const z = at % depth;
    const y = Math.floor(at / depth) % height;
    const x = Math.floor(at / (depth * height));
    return values[(z * height + y) * width + x];
  }) as Values;
}
