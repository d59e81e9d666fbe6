/** NIfTI-1 and NIfTI-2 in a single file. What is written has the header of what was read, and so its geometry. */
import { isNIFTI, isNIFTI2, readHeader } from 'nifti-reader-js';
import { damaged, InputError } from '../../../errors.js';
import { type ByteSource, slice, viewOf } from '../../bytes.js';
import type { NumberLayout } from '../common/number-types.js';

const TYPES: Record<number, string> = {
  2: 'u1',
  4: 'i2',
  8: 'i4',
  16: 'f4',
  64: 'f8',
  256: 'i1',
  512: 'u2',
  768: 'u4',
  1024: 'i8',
  1280: 'u8',
};
/** The bytes of each version's header. Four more say whether extensions follow. */
const HEADER_BYTES = [348, 540];

export interface NiftiHeader extends NumberLayout {
  shape: number[];
  /** A voxel's value is slope × what is stored + intercept. */
  slope: number;
  intercept: number;
  /** The header of a file in the same geometry and byte order, for values of the type i2 or f4. */
  startFor(type: string): Uint8Array;
}

function rewritten(header: Uint8Array, type: string, little: boolean): Uint8Array {
  const bytes = new Uint8Array(header.length + 4);
  bytes.set(header);
  const view = viewOf(bytes);
  const isSecond = header.length === HEADER_BYTES[1];
  const datatype = isSecond ? 12 : 70;
  view.setInt16(datatype, type === 'i2' ? 4 : 16, little);
  view.setInt16(datatype + 2, 8 * Number(type[1]), little);
  // The offset of the voxels and a slope of 1. The intercept, the range to show and the intent become 0.
  if (isSecond) {
    view.setBigInt64(168, BigInt(bytes.length), little);
    view.setFloat64(176, 1, little);
    return bytes.fill(0, 184, 208).fill(0, 504, 508);
  }
  view.setFloat32(108, bytes.length, little);
  view.setFloat32(112, 1, little);
  return bytes.fill(0, 116, 120).fill(0, 124, 132).fill(0, 68, 70);
}

/** The header, or null if the file is not NIfTI. */
export async function niftiHeader(bytes: ByteSource): Promise<NiftiHeader | null> {
  const { name } = bytes;
  const lead = new Uint8Array(HEADER_BYTES[1] + 4);
  lead.set(await slice(bytes, 0, Math.min(lead.length, bytes.size)));
  if (!isNIFTI(lead.buffer)) return null;
  const length = HEADER_BYTES[Number(isNIFTI2(lead.buffer))];
  // Extensions are not read.
  lead.fill(0, length);
  try {
    const {
      dims,
      datatypeCode,
      littleEndian,
      vox_offset: offset,
      scl_slope: slope,
      scl_inter: intercept,
    } = readHeader(lead.buffer);
    const type = TYPES[datatypeCode];
    const shape = dims.slice(1, 1 + dims[0]);
    const start = Math.max(offset, length + 4);
    if (!type)
      throw new InputError(
        'unsupported-file',
        `${name} has NIfTI's data type ${datatypeCode}. Save it as plain integers or floats.`,
      );
    if (dims[0] < 1 || dims[0] > 7 || !shape.every((side) => side > 0) || !Number.isInteger(start))
      throw new Error(`its dimensions are ${dims.join(', ')}`);
    const needed = start + shape.reduce((product, side) => product * side, Number(type[1]));
    if (bytes.size < needed) throw new Error(`it has ${bytes.size} bytes, and its shape needs ${needed}`);
    const scaling = slope && Number.isFinite(slope) ? { slope, intercept: intercept || 0 } : { slope: 1, intercept: 0 };
    return {
      type,
      bigEndian: !littleEndian,
      start,
      shape,
      ...scaling,
      startFor: (own) => rewritten(lead.subarray(0, length), own, littleEndian),
    };
  } catch (error) {
    throw damaged(name, 'NIfTI', error);
  }
}
