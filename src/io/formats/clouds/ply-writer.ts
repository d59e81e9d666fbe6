import type { Matrix } from '../../../data/matrix.js';

const PROPERTIES = ['double x', 'double y', 'double z', 'uchar red', 'uchar green', 'uchar blue', 'int label'];
const POINT_BYTES = 31;

/** Points with their labels and colors as binary PLY. Flat ones get a z of 0, and incomplete ones are left out. */
export function plyPieces(
  chunks: readonly Matrix[],
  labels: Int32Array,
  colorOf: (label: number) => readonly number[],
): (string | Uint8Array)[] {
  let seen = 0;
  let points = 0;
  const bodies = chunks.map(({ data, rows, cols }) => {
    const body = Buffer.alloc(rows * POINT_BYTES);
    let at = 0;
    for (let row = 0; row < rows; row++, seen++) {
      const point = data.subarray(row * cols, (row + 1) * cols);
      if (!point.every(Number.isFinite)) continue;
      for (let j = 0; j < 3; j++) at = body.writeDoubleLE(point[j] ?? 0, at);
      body.set(colorOf(labels[seen]), at);
      at = body.writeInt32LE(labels[seen], at + 3);
      points++;
    }
    return body.subarray(0, at);
  });
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${points}`,
    ...PROPERTIES.map((own) => `property ${own}`),
    'end_header',
  ];
  return [`${header.join('\n')}\n`, ...bodies];
}
