/** Finds the rows that lie farthest out on the scaled data: from the middle of all rows, and from their own centers. */

import { factors } from '../../data/frame.js';
import { loggedColumns, signedLog } from '../../data/transforms/log.js';
import { predictorOf } from '../../model/input.js';
import { isPrecomputed } from '../../model/params.js';
import { restorePrototypes } from '../../model/stored.js';
import type { ModelRows, Piece } from './rows.js';
import { SKIPPED } from './totals.js';

export interface OddRow {
  index: number;
  /** The feature in which it lies farthest out, where features are lengths. */
  col?: number;
  squared: number;
}

/** The rows of each kind that are kept. */
export const ODD_ROWS = 5;

export class OddRows {
  private readonly lists: OddRow[][] = [[], []];
  private readonly factor: Float64Array;
  private readonly logged: readonly number[];
  /** The centers in working coordinates, if they are points among the rows. The middle of all rows is 0 there. */
  private readonly centers: Float64Array | null;
  private readonly point: Float64Array;

  /** Null where the features are no lengths, so that only the model's own distance can tell. */
  static of(source: ModelRows): OddRows | null {
    const { algorithm, model } = source;
    const isPlain =
      !source.categories &&
      !source.sparse &&
      !predictorOf(algorithm, model).transform &&
      !isPrecomputed(model.params) &&
      !model.medoids;
    return isPlain && !model.shapes ? new OddRows(source) : null;
  }

  private constructor(private readonly source: ModelRows) {
    const { algorithm, model } = source;
    const { expansion, graph, parts } = model.state;
    this.factor = factors(model.frame);
    this.logged = loggedColumns(model.transforms, this.factor.length);
    this.centers = expansion || graph || parts ? null : restorePrototypes(predictorOf(algorithm, model), null).centers;
    this.point = new Float64Array(this.factor.length);
  }

  get rows(): OddRow[] {
    return this.lists.flat().filter((own, at, all) => all.findIndex(({ index }) => index === own.index) === at);
  }

  add({ data, rows, cols, first }: Piece, groups: Int32Array): void {
    const { point, factor, centers } = this;
    const { frame, clusters } = this.source.model;
    const middle = new Float64Array(cols);
    for (let row = 0; row < rows; row++) {
      const group = groups[row];
      if (group === SKIPPED) continue;
      for (let col = 0; col < cols; col++) point[col] = data[row * cols + col];
      for (const col of this.logged) point[col] = signedLog(point[col]);
      for (let col = 0; col < cols; col++) point[col] = (point[col] - frame.offset[col]) * factor[col];
      this.offer(this.lists[0], first + row, middle, 0);
      if (centers && group < clusters) this.offer(this.lists[1], first + row, centers, group * cols);
    }
  }

  private offer(list: OddRow[], index: number, centers: Float64Array, start: number): void {
    const { point } = this;
    let squared = 0;
    for (let col = 0; col < point.length; col++) squared += (point[col] - centers[start + col]) ** 2 || 0;
    if (squared <= (list[ODD_ROWS - 1]?.squared ?? 0)) return;
    const sizes = point.map((value, col) => Math.abs(value - centers[start + col]) || 0);
    list.push({ index, squared, col: sizes.indexOf(Math.max(...sizes)) });
    list.sort((a, b) => b.squared - a.squared).splice(ODD_ROWS);
  }
}
