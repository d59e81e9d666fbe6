/** Judges poses by the points that are still free, and makes the final selection of Wang (2009, section IV). */
import type { Reference } from '../../../backends/open.js';
import { distanceBetween } from '../../../math/vectors.js';
import { curvePointStep, type Evidence, weighEvidence } from '../common/evidence.js';
import type { Scene } from '../common/scene.js';
import { sizeOf } from './pose-seeds.js';
import type { Transform } from './pose-update.js';
import {
  hausdorffDistance,
  type Pose,
  pointsOnTemplate,
  type Template,
  templatePrototypes,
  templateRecipe,
} from './template.js';

export interface Candidate extends Evidence {
  pose: Pose;
  /** The pose's rank among others: its quality, with a little more for a larger one. */
  merit: number;
}

export interface TemplateCriteria {
  template: Template;
  transform: Transform;
  /** The least coverage of a shape. */
  minCoverage: number;
  minSignificance: number;
}

/** How many numbers fix a pose beyond its place and its size. Every turn of a circle is the same. */
const FREEDOMS: Record<'round' | 'cornered', Record<Transform, number>> = {
  round: { similarity: 0, axes: 2, affine: 2 },
  cornered: { similarity: 1, axes: 2, affine: 3 },
};
/** The share of the least coverage that must be a shape's own, where shapes overlap. */
const NOVEL = 0.75;
/** The distance, in bands, within which a shape takes its points, so that no copy lives on their fringe. */
const FRINGE = 1.25;

export class CandidateScorer {
  readonly free: Uint8Array;

  constructor(
    private readonly scene: Scene,
    private readonly search: TemplateCriteria,
    private readonly parts: Reference,
  ) {
    this.free = new Uint8Array(scene.points.rows).fill(1);
  }

  score(pose: Pose, enough: number = 0.9 * this.search.minCoverage): Candidate {
    const { scene } = this;
    const { template, transform } = this.search;
    const step = curvePointStep(scene.spacing, scene.band);
    const freedoms = FREEDOMS[template.round ? 'round' : 'cornered'][transform];
    const curve = { points: pointsOnTemplate(template, pose, step), step, isBent: template.round, freedoms };
    const evidence = weighEvidence(scene, curve, this.free, enough);
    return { pose, ...evidence, merit: evidence.quality * sizeOf(pose) ** 0.25 };
  }

  private isCovered({ coverage, novelty }: Candidate, least: number): boolean {
    return coverage >= least && novelty >= NOVEL * least;
  }

  accepts(candidate: Candidate, least: number = this.search.minCoverage): boolean {
    return this.isCovered(candidate, least) && candidate.significance >= this.search.minSignificance;
  }

  /** Whether they differ by less than so many bands. */
  isSame(first: Pose, second: Pose, bands: number = 1): boolean {
    const reach = bands * this.scene.band;
    const near =
      distanceBetween(first.center, second.center) < reach && Math.abs(sizeOf(first) - sizeOf(second)) < reach;
    return near && hausdorffDistance(this.search.template, first, second) < reach;
  }

  /** The items whose poses do not repeat an earlier one within so many bands. */
  distinct<T extends { pose: Pose }>(list: readonly T[], bands: number): T[] {
    const kept: T[] = [];
    for (const item of list) if (!kept.some(({ pose }) => this.isSame(pose, item.pose, bands))) kept.push(item);
    return kept;
  }

  /** Marks the points of a pose as no longer free. */
  take(pose: Pose): void {
    const { scene } = this;
    const { template } = this.search;
    const distance = this.parts.DISTANCE_FORMULAS[templateRecipe(template).distance];
    const prototypes = templatePrototypes(template, [pose], [0]);
    const reach = FRINGE * scene.band;
    for (const row of scene.tree.within(prototypes.centers, (prototypes.geometry[0] + reach) ** 2)) {
      if (distance(Float64Array.from(scene.all[row]), prototypes, 0) <= reach ** 2) this.free[row] = 0;
    }
  }

  /**
   * Starts with all points free. The best takes its points, and the others are judged again on what is left. Merit
   * hardly rises by that, so the rest can wait. With `wanted`, so many are selected, however poor.
   */
  async select(
    poses: readonly Pose[],
    wanted: number | undefined,
    checkCancelled: () => Promise<void>,
  ): Promise<Candidate[]> {
    this.free.fill(1);
    const chosen: Candidate[] = [];
    // Even among the wanted, what has too little of its own comes last.
    const rank = ({ novelty, merit }: Candidate): number =>
      novelty < NOVEL * this.search.minCoverage ? novelty - 1e6 : merit;
    const queue = this.distinct(
      poses.map((pose) => ({ pose })),
      0.25,
    ).map(({ pose }) => ({ ...this.score(pose), seen: 0 }));
    while (queue.length > 0 && chosen.length !== wanted) {
      const best = queue.sort((a, b) => rank(a) - rank(b)).pop() as (typeof queue)[number];
      if (!wanted && !this.isCovered(best, this.search.minCoverage)) continue;
      if (best.seen < chosen.length) queue.push({ ...this.score(best.pose), seen: chosen.length });
      else if (wanted || this.accepts(best)) {
        chosen.push(wanted ? this.score(best.pose, -1) : best);
        this.take(best.pose);
      }
      await checkCancelled();
    }
    return chosen;
  }
}
