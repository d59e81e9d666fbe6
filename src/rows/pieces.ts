import { gather } from '../data/gather.js';
import { onCpu } from '../data/scanner.js';
import { toInput } from '../data/sources/input.js';
import { RowReader } from '../data/sources/reader.js';
import { HostRows } from './host-rows.js';
import { MeasuredRows } from './rows.js';

/** The values that a piece holds for each row. Those of sparse rows are in memory already, and do not count. */
export function pieceWidth({ source, features }: MeasuredRows): number {
  return source.traits.isSparse ? 1 : features;
}

/** The complete rows as data sets of `size` rows, in the same frame and without weights. Each overwrites the last. */
export async function* piecesOf(dataset: MeasuredRows, size: number): AsyncIterable<MeasuredRows> {
  const { stats, frame, checkCancelled, categories } = dataset;
  if (dataset.rows <= size && stats.skipped.length === 0) {
    yield dataset;
    return;
  }
  if (dataset.source.traits.isSparse) {
    const { sparsePieces } = await import('./sparse/sparse-rows.js');
    return yield* sparsePieces(dataset, size);
  }
  for await (const piece of gather(dataset.runs(), Math.min(size, dataset.rows))) {
    const measurement = {
      stats: { ...stats, rows: piece.rows, skipped: [], weights: null, totalWeight: piece.rows },
      reader: new RowReader(toInput(piece, { square: true }), stats.schema),
      scanner: onCpu(dataset.scanner),
    };
    yield new MeasuredRows(new HostRows(piece), measurement, checkCancelled, frame, categories);
  }
}
