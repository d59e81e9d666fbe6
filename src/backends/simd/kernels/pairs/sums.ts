// Sums over the features of complete points, for four rows at a time.
import { FLOAT, LINE, storeLine, VECTOR } from './lines';

const ABSOLUTE = 0;
const SQUARE = 1;
const PRODUCT = 2;
/** A squared distance under this share of the two squared lengths has lost too many digits in their products. */
const CANCELLED: f32 = 1.0 / 32;

function added(kind: i32, sum: v128, x: v128, y: v128): v128 {
  if (kind === PRODUCT) return f32x4.add(sum, f32x4.mul(x, y));
  const difference = f32x4.sub(x, y);
  return f32x4.add(sum, kind === SQUARE ? f32x4.mul(difference, difference) : f32x4.abs(difference));
}

/** Writes four lines, `stride` bytes apart. */
function sumFour(kind: i32, row: usize, rowBytes: usize, tile: usize, out: usize, stride: usize, root: bool): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let e = a;
  let f = a;
  let g = a;
  let h = a;
  for (let at = row, line = tile; at < row + rowBytes; at += FLOAT, line += LINE) {
    const low = v128.load(line);
    const high = v128.load(line, VECTOR);
    let x = v128.load32_splat(at);
    a = inline.always(added(kind, a, x, low));
    b = inline.always(added(kind, b, x, high));
    x = v128.load32_splat(at + rowBytes);
    c = inline.always(added(kind, c, x, low));
    d = inline.always(added(kind, d, x, high));
    x = v128.load32_splat(at + 2 * rowBytes);
    e = inline.always(added(kind, e, x, low));
    f = inline.always(added(kind, f, x, high));
    x = v128.load32_splat(at + 3 * rowBytes);
    g = inline.always(added(kind, g, x, low));
    h = inline.always(added(kind, h, x, high));
  }
  inline.always(storeLine(out, a, b, root));
  inline.always(storeLine(out + stride, c, d, root));
  inline.always(storeLine(out + 2 * stride, e, f, root));
  inline.always(storeLine(out + 3 * stride, g, h, root));
}

export function sumAbsolutes(first: usize, rows: usize, rowBytes: usize, tile: usize, out: usize, stride: usize): void {
  for (let row: usize = 0; row < rows; row += 4)
    inline.always(sumFour(ABSOLUTE, first + row * rowBytes, rowBytes, tile, out + row * stride, stride, false));
}

export function sumSquares(
  first: usize,
  rows: usize,
  rowBytes: usize,
  tile: usize,
  out: usize,
  stride: usize,
  root: bool,
): void {
  for (let row: usize = 0; row < rows; row += 4)
    inline.always(sumFour(SQUARE, first + row * rowBytes, rowBytes, tile, out + row * stride, stride, root));
}

/**
 * `sumSquares` as ‖x‖² + ‖y‖² − 2 x · y, which is quicker. What has cancelled is taken again from the differences.
 * `rowLengths` and `tileLengths` have the squared lengths, and `scratch` has room for four lines.
 */
export function multiply(
  first: usize,
  rows: usize,
  rowBytes: usize,
  tile: usize,
  out: usize,
  stride: usize,
  root: bool,
  rowLengths: usize,
  tileLengths: usize,
  scratch: usize,
): void {
  for (let row: usize = 0; row < rows; row += 4) {
    inline.always(sumFour(PRODUCT, first + row * rowBytes, rowBytes, tile, out + row * stride, stride, false));
    let isRetaken = false;
    for (let part: usize = 0; part < 8; part++) {
      const own = row + (part >> 1);
      const half = (part & 1) * VECTOR;
      const place = out + own * stride + half;
      const lengths = f32x4.add(v128.load32_splat(rowLengths + own * FLOAT), v128.load(tileLengths + half));
      let squared = f32x4.sub(lengths, f32x4.mul(f32x4.splat(2), v128.load(place)));
      const isLost = f32x4.lt(squared, f32x4.mul(lengths, f32x4.splat(CANCELLED)));
      if (v128.any_true(isLost)) {
        if (!isRetaken) sumSquares(first + row * rowBytes, 4, rowBytes, tile, scratch, LINE, false);
        isRetaken = true;
        squared = v128.bitselect(v128.load(scratch + part * VECTOR), squared, isLost);
      }
      v128.store(place, root ? f32x4.sqrt(squared) : squared);
    }
  }
}
