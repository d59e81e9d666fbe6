/** What a model says of the pixels of a patch. */

import type { Model, Prediction } from '../../../model/model.js';
import type { PredictOptions, RunOptions } from '../../../model/options.js';
import { relabel } from '../segment.js';
import type { Patch } from './passes.js';

export class PatchLabeller {
  constructor(
    private readonly model: Model,
    private readonly cols: number,
    private readonly run: RunOptions,
  ) {}

  /** The labels of the strip's own pixels. */
  async labels(patch: Patch): Promise<Int16Array> {
    const predicted = await this.predict(patch, patch.sway ? {} : { top: 0 });
    if (!predicted) return new Int16Array(patch.to - patch.from).fill(-1);
    const labels = new Int16Array(predicted.labels.subarray(patch.from, patch.to));
    if (patch.sway) await relabel(labels, this.planes(patch, predicted));
    return labels;
  }

  /** The memberships of the strip's own pixels, a cluster at a time. A pixel that is left out has 0. */
  async *memberships(patch: Patch): AsyncIterable<Float32Array> {
    yield* this.planes(patch, await this.predict(patch, {}));
  }

  /** Null if all pixels are left out. */
  private async predict({ values }: Patch, options: PredictOptions): Promise<Prediction | null> {
    const { model, cols, run } = this;
    if (values.every(Number.isNaN)) return null;
    return model.predict({ data: values, rows: values.length / cols, cols }, { ...run, ...options, missing: 'skip' });
  }

  private async *planes({ values, from, to, sway }: Patch, predicted: Prediction | null): AsyncIterable<Float32Array> {
    const { clusters } = this.model;
    const plane = new Float32Array(values.length / this.cols);
    for (let cluster = 0; cluster < clusters; cluster++) {
      if (predicted) {
        const { data } = predicted.memberships;
        for (let pixel = 0; pixel < plane.length; pixel++) plane[pixel] = data[pixel * clusters + cluster];
        await sway?.(plane);
      }
      yield plane.subarray(from, to);
    }
  }
}
