import type { Sample } from '../../../data/points.js';
import type { Moments } from '../../../data/transforms/scaling.js';
import { type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { BackendName } from '../../../engine/session.js';
import { createRandom } from '../../../math/random.js';
import { drawSample } from '../../../rows/sample.js';
import type { Settings } from '../../options/common.js';
import type { TrainingData } from '../../prepare/prepare.js';
import type { DensityPeaks } from './density-peaks.js';
import { largestEigenvalue } from './eigenvalue.js';
import { kmeansPlusPlus, randomRows, sampleSize } from './kmeans-plus-plus.js';

/** Where the runs of one fit start. What does not depend on the number of clusters is worked out once. */
export class Seeder {
  private drawn: Promise<Sample> | undefined;
  private largest: Promise<number> | undefined;
  private found: Promise<DensityPeaks> | undefined;

  constructor(
    protected readonly data: TrainingData,
    protected readonly settings: Settings,
    protected readonly execution: Execution,
  ) {}

  get moments(): Moments {
    return this.data.moments;
  }

  /** Rows that stand for the data, few enough for work on the host. */
  sample(): Promise<Sample> {
    this.drawn ??= this.draw(this.sampleSize());
    return this.drawn;
  }

  protected sampleSize(): number {
    return sampleSize(this.data.dataset.features, this.data.clusters);
  }

  /** How many starts `starts` gives where they are drawn at random. */
  get restarts(): number {
    return this.settings.restarts;
  }

  async draw(size: number): Promise<Sample> {
    const { dataset, moments, distinct } = this.data;
    const { seed } = this.settings;
    return this.completed(await drawSample(dataset, moments, size, distinct, createRandom(~seed)));
  }

  /** A sample with its missing values filled in. */
  protected async completed(drawn: Sample): Promise<Sample> {
    const { dataset, moments } = this.data;
    if (!dataset.hasMissing) return drawn;
    const { fillMissing } = await import('./fill-missing.js');
    return fillMissing(drawn, moments.mean, this.execution);
  }

  /** The back end on which it has searched for starts, if it has. */
  async searchedOn(): Promise<BackendName | undefined> {
    return undefined;
  }

  /** λ of the sample, which bounds the fuzzifier. See `largestEigenvalue`. */
  eigenvalue(): Promise<number> {
    this.largest ??= this.sample().then((sample) =>
      largestEigenvalue(sample, this.moments, this.data.dataset.checkCancelled),
    );
    return this.largest;
  }

  /** Whether the starts show, before any run, that a fuzzifier would let so many centers drift together. */
  async isTooSoft(_m: number, _clusters: number): Promise<boolean> {
    return false;
  }

  /** Centers on the density's peaks, the densest first. */
  async peaks(clusters: number): Promise<Float64Array> {
    const { spread, range } = this.data.moments;
    const { EXACT_PEAK_ROWS, findPeaks, pickPeaks } = await import('./density-peaks.js');
    this.found ??= this.draw(EXACT_PEAK_ROWS).then((sample) =>
      findPeaks(sample, spread || 1, range || 1, this.execution),
    );
    return pickPeaks(await this.found, clusters);
  }

  /** One start for each restart, or a single one where nothing is left to chance. */
  async starts(clusters: number): Promise<Prototypes[]> {
    const { init, seed } = this.settings;
    const { initialCenters, dataset } = this.data;
    if (initialCenters || init === 'density-peaks')
      return [pointPrototypes(initialCenters ?? (await this.peaks(clusters)), clusters)];
    const choose = init === 'random' ? randomRows : kmeansPlusPlus;
    const random = createRandom(seed);
    const starts: Prototypes[] = [];
    while (starts.length < this.restarts) {
      starts.push(
        pointPrototypes(await choose(await this.sample(), clusters, random, dataset.checkCancelled), clusters),
      );
    }
    return starts;
  }
}

/** A sample whose draws depend on the weights alone, so that a kernel and its precomputed matrix get the same rows. */
export function drawRows({ dataset, distinct, moments }: TrainingData, size: number, seed: number): Promise<Sample> {
  return drawSample(dataset, { mean: moments.mean, spread: 0 }, size, distinct, createRandom(~seed));
}
