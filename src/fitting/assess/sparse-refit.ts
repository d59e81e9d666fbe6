import { identityFrame } from '../../data/frame.js';
import type { Matrix, SparseMatrix } from '../../data/matrix.js';
import { readerOf } from '../../data/sparse/walk.js';
import type { Random } from '../../math/random.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { pickRows } from '../../rows/sparse/draw.js';
import { subsetOf } from '../../rows/sparse/sparse-rows.js';

/** The rows whose refits give the stability. */
export interface RefitRows {
  /** As a fit takes them: scaled already, or under a metric in the data's own columns. */
  rows: Matrix | SparseMatrix;
  weights: Float64Array;
  /** As the model labels them. */
  own: MeasuredRows;
}

export async function drawSparseRefit(dataset: MeasuredRows, size: number, random: Random): Promise<RefitRows> {
  const { positions, weights } = await pickRows(dataset, size, random);
  const reader = readerOf(dataset);
  const metric = reader.schema.transforms.at(-1)?.name;
  const frame = metric === 'cosine' ? identityFrame(dataset.features) : { ...dataset.frame, unit: 1 };
  const matrix = reader.take(positions, frame);
  const rows = metric === 'hellinger' ? { ...matrix, data: matrix.data.map((root) => root * root) } : matrix;
  return { rows, weights: new Float64Array(weights), own: subsetOf(dataset, positions) };
}
