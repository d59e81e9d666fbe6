/** Volumes in NIfTI and .npy files, and results in the same format and geometry. */

import { npyStart } from '../data/npy-start.js';
import { InputError } from '../errors.js';
import { asBytes } from '../math/arrays.js';
import { count } from '../text.js';
import { MAX_VOXELS, type Volume } from '../vision/segmentation/raster.js';
import { type ByteSource, leadOf } from './bytes.js';
import { readFloats, swapBytes } from './formats/common/number-types.js';
import { npyHeader } from './formats/numpy/npy.js';
import { overLimit } from './limits.js';

const loadNifti = (): Promise<typeof import('./formats/images/nifti.js')> => import('./formats/images/nifti.js');

export interface VolumeFile extends Volume {
  format: 'NIfTI' | 'NumPy';
  /** The three sides, in the order of the file's indices. */
  shape: number[];
  /** Whether the first index runs fastest, as in NIfTI. Otherwise the last does. */
  byColumn: boolean;
  /** The pieces of a file like this one, with other values. */
  encode(values: Int16Array | Float32Array): Iterable<Uint8Array>;
}

const PIECE_BYTES = 2 ** 20;

/** Reads a volume, or gives null if the file is of neither format. */
export async function readVolume(bytes: ByteSource): Promise<VolumeFile | null> {
  const { name } = bytes;
  const npy = (await leadOf(bytes)).startsWith('\x93NUMPY') ? await npyHeader(bytes) : null;
  const nifti = npy ? null : await loadNifti().then(({ niftiHeader }) => niftiHeader(bytes));
  const header = npy ?? nifti;
  if (!header) return null;
  if (header.shape.length < 2 || header.shape.slice(3).some((side) => side > 1))
    throw new InputError(
      'unsupported-file',
      `${name} has the shape ${header.shape.join(' × ')}. Save one volume of three dimensions, or one slice.`,
    );
  const byColumn = npy?.byColumn ?? true;
  const shape = header.shape.slice(0, 3);
  const [width, height, depth = 1] = byColumn ? shape : shape.toReversed();
  if (width * height * depth > MAX_VOXELS)
    throw overLimit(
      name,
      `is ${shape.join(' × ')}, past the limit of ${count(MAX_VOXELS, 'voxel')}`,
      'Crop it, or scale it down',
    );
  const data = await readFloats(bytes, header, width * height * depth);
  if (nifti && (nifti.slope !== 1 || nifti.intercept !== 0))
    for (let at = 0; at < data.length; at++) data[at] = nifti.slope * data[at] + nifti.intercept;
  function* encode(values: Int16Array | Float32Array): Iterable<Uint8Array> {
    const type = values instanceof Int16Array ? 'i2' : 'f4';
    yield nifti ? nifti.startFor(type) : npyStart(type, npy?.shape ?? shape, byColumn);
    for (let first = 0; first < values.byteLength; first += PIECE_BYTES) {
      const piece = asBytes(values).slice(first, first + PIECE_BYTES);
      if (nifti?.bigEndian) swapBytes(piece, values.BYTES_PER_ELEMENT);
      yield piece;
    }
  }
  return { format: npy ? 'NumPy' : 'NIfTI', shape, byColumn, width, height, depth, data, encode };
}

/** A volume's values with the other index running fastest. */
export function transposed({ width, height, depth, data }: Volume): Float32Array {
  return new Float32Array(data.length).map((_, at) => {
    const z = at % depth;
    const y = Math.floor(at / depth) % height;
    const x = Math.floor(at / (depth * height));
    return data[(z * height + y) * width + x];
  });
}
