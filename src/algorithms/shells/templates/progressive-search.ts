/** The progressive procedure of Wang (2009, section IV): many prototypes search on their own, coarse to fine. */

import { CENTRAL, MASS, type Sums } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { Session } from '../../../engine/session.js';
import type { Random } from '../../../math/random.js';
import { distanceBetween } from '../../../math/vectors.js';
import { withRows } from '../../../rows/host-passes.js';
import type { Scene } from '../common/scene.js';
import { seedFromArc } from './arc-seeds.js';
import type { Candidate, CandidateScorer, TemplateCriteria } from './candidate-scorer.js';
import { type Bounds, isWithin, seedPose, sizeOf, varyPose } from './pose-seeds.js';
import { nextPose } from './pose-update.js';
import { lengthOf, type Pose, templatePrototypes, templateRecipe } from './template.js';

export interface TemplateSearch extends Bounds, TemplateCriteria {
  prototypes: number;
  /** The exact number of shapes to select, if it is known. */
  wanted?: number;
  maxIterations: number;
  onIteration(iteration: number, unexplained: number): void;
}

interface Hypothesis {
  pose: Pose;
  eta: number;
  age: number;
}

/** The schedule of η: √η starts at this share of a prototype's size, and η falls by a factor in each iteration. */
const ANNEALING = { start: 0.2, factor: 0.7 };
/** The share of the round prototypes in a picture that start on an arc, where one is found. */
const FROM_ARCS = 0.5;
const STRIDE = 1.6;
/** The move, in bands, below which a prototype has converged. */
const SETTLED = 0.1;
const OLDEST = 40;
/** The density ρ below which a prototype is spurious, whether it has settled or not. */
const SPURIOUS = 0.25;
/** The coverage at which a shape is extracted at once. It falls by a factor in each iteration, down to the last. */
const GOOD = { first: 0.95, factor: 0.999, last: 0.85 };
/** The chance that a settled prototype which is neither good nor spurious is shaken loose, and not replaced. */
const SHAKEN = 0.5;
/**
 * The share of unexplained points at which the main loop ends. It grows by a factor until the next extraction.
 * Later rounds have less to find, and start higher.
 */
const LEFT = { share: 0.05, later: 0.3, factor: 1.02 };
/** The fewest iterations without an extraction before the search ends. A fresh prototype needs them to settle. */
const PATIENCE = 24;
/** How far short of the least significance a candidate is still kept, since refining it may add that. */
const PROMISING = 3;
const REFINEMENTS = 18;
/** The most rounds. Each searches what the last selection left, until it selects the same. */
const ROUNDS = 4;

export class ProgressiveSearch {
  iterations: number = 0;
  converged: boolean = false;
  private extracted: Pose[] = [];
  /** The best of those that were not good enough to extract. */
  private reserve: Candidate[] = [];
  private hypotheses: Hypothesis[] = [];
  /** The share of unexplained points at which the main loop ends, right after an extraction. */
  private enough: number = LEFT.share;
  private good: number = GOOD.first;

  constructor(
    private readonly scene: Scene,
    private readonly search: TemplateSearch,
    private readonly scorer: CandidateScorer,
    private readonly random: Random,
    private readonly execution: Execution,
  ) {}

  /** The main loop, the refinement and the final selection. */
  async run(): Promise<Candidate[]> {
    const { scene, search, scorer, execution } = this;
    const all = scene.sampleOf(scorer.free);
    let chosen: Candidate[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      await this.extractAll();
      this.enough = LEFT.later;
      const others = [...this.reserve, ...(search.wanted ? this.hypotheses : [])].map(({ pose }) => pose);
      const found = [...this.extracted, ...others];
      this.extracted = [];
      this.reserve = [];
      const before = chosen.map(({ pose }) => pose);
      if (found.length > 0 || round > 0) {
        chosen = await withRows(all, Math.max(found.length, search.prototypes), execution, (session) =>
          this.choose(session, before, found),
        );
      }
      if (chosen.length === before.length && chosen.every(({ pose }) => before.some((old) => scorer.isSame(pose, old))))
        break;
    }
    // Part of a shape pulls its pose along slowly.
    if (chosen.length === 0) return chosen;
    const poses = await withRows(all, Math.max(search.prototypes, chosen.length), execution, (session) =>
      this.refine(
        session,
        chosen.map(({ pose }) => pose),
        0,
        4 * REFINEMENTS,
      ),
    );
    return chosen.map((candidate, at) => ({ ...candidate, pose: poses[at] }));
  }

  private async extractAll(): Promise<void> {
    const { scene, search, scorer, execution } = this;
    this.converged = false;
    while (!this.converged && this.iterations < search.maxIterations) {
      const left = scene.sampleOf(scorer.free);
      if (left.rows === 0) this.converged = true;
      else await withRows(left, search.prototypes, execution, (session) => this.untilExtraction(session));
    }
  }

  /**
   * Selects the final poses. A shape may have caught on a neighbour's edge, or lie the wrong way round. So variants of
   * each compete with it.
   */
  private async choose(session: Session, known: readonly Pose[], found: readonly Pose[]): Promise<Candidate[]> {
    const { search, scorer, random, execution } = this;
    const select = (poses: readonly Pose[]): Promise<Candidate[]> =>
      scorer.select(poses, search.wanted, () => execution.checkCancelled());
    const pool = [...known, ...(await this.refine(session, found, 2))];
    const chosen = await select(pool);
    if (chosen.length === 0) return chosen;
    const variants = Array.from({ length: search.prototypes }, (_, at) =>
      varyPose(chosen[at % chosen.length].pose, search.transform, random),
    );
    return select([
      ...pool,
      ...(await this.refine(
        session,
        variants.filter((pose) => isWithin(pose, search)),
        4,
      )),
    ]);
  }

  private async untilExtraction(session: Session): Promise<void> {
    const { search, random } = this;
    const { free } = this.scorer;
    const rows = [...free.keys()].filter((row) => free[row]);
    const unexplained = rows.length / free.length;
    const before = this.extracted.length;
    const began = this.iterations;
    for (
      let enough = this.enough;
      this.extracted.length === before && this.iterations < search.maxIterations;
      enough *= LEFT.factor
    ) {
      this.converged = unexplained < enough && this.iterations - began >= PATIENCE;
      if (this.converged) return;
      while (this.hypotheses.length < search.prototypes)
        this.hypotheses.push(this.seed(rows[Math.floor(random() * rows.length)]));
      this.step(await this.sweep(session, this.hypotheses));
      this.good = Math.max(GOOD.last, this.good * GOOD.factor);
      search.onIteration(++this.iterations, unexplained);
      await this.execution.checkCancelled();
    }
  }

  private seed(row: number): Hypothesis {
    const { scene, search, random } = this;
    const { template, transform } = search;
    const fitted =
      template.round &&
      scene.pitch &&
      random() < FROM_ARCS &&
      seedFromArc(scene, row, transform === 'similarity', random);
    if (fitted && isWithin(fitted, search)) return { pose: fitted, eta: (2 * scene.band) ** 2, age: 0 };
    const pose = seedPose(template, transform, search, scene, row, random);
    return { pose, eta: Math.max(scene.band, ANNEALING.start * sizeOf(pose)) ** 2, age: 0 };
  }

  private sweep(session: Session, hypotheses: readonly Omit<Hypothesis, 'age'>[]): Promise<Sums> {
    const { template } = this.search;
    return session.sweep(
      templateRecipe(template),
      templatePrototypes(
        template,
        hypotheses.map(({ pose }) => pose),
        hypotheses.map(({ eta }) => eta),
      ),
    );
  }

  /** A pose after one update, or null if it has lost its rows or left its bounds. */
  private moved(pose: Pose, { tallies, moments }: Sums, at: number): Pose | null {
    const { template, transform } = this.search;
    const width = moments.length / tallies[MASS].length;
    if (!(tallies[MASS][at] > 1)) return null;
    // Every turn of a circle is the same, so stretching it along two axes is any affine map.
    const kind = template.round && transform === 'axes' ? 'affine' : transform;
    const next = nextPose(kind, pose, tallies[MASS][at], moments.subarray(at * width, (at + 1) * width), STRIDE);
    return isWithin(next, this.search) ? next : null;
  }

  private step(sums: Sums): void {
    const { scene, search, scorer } = this;
    const least = scene.band ** 2;
    const going: Hypothesis[] = [];
    const settled: Hypothesis[] = [];
    for (const [at, { pose, eta, age }] of this.hypotheses.entries()) {
      const next = this.moved(pose, sums, at);
      if (!next) continue;
      const hypothesis = { pose: next, eta: Math.max(least, eta * ANNEALING.factor), age: age + 1 };
      const density = (sums.tallies[CENTRAL][at] * scene.spacing) / lengthOf(search.template, pose);
      const move = distanceBetween(pose.center, next.center) + distanceBetween(pose.matrix, next.matrix);
      if (density >= SPURIOUS)
        (eta === least && (move < SETTLED * scene.band || age >= OLDEST) ? settled : going).push(hypothesis);
    }
    const scored = scorer
      .distinct(settled, 1)
      .map((hypothesis) => ({ ...hypothesis, ...scorer.score(hypothesis.pose) }));
    this.hypotheses = going;
    let taken = false;
    for (const { age, eta, ...found } of scored.sort((a, b) => b.merit - a.merit)) {
      const candidate = taken ? scorer.score(found.pose) : found;
      if (scorer.accepts(candidate, Math.max(this.good, search.minCoverage))) {
        this.extracted.push(candidate.pose);
        scorer.take(candidate.pose);
        taken = true;
      } else if (candidate.coverage > search.minCoverage / 2) {
        this.keep(candidate);
        if (age < OLDEST && this.random() < SHAKEN * candidate.coverage)
          going.push({ pose: candidate.pose, eta: 9 * eta, age });
      }
    }
  }

  private keep(candidate: Candidate): void {
    if (candidate.significance < this.search.minSignificance - PROMISING && !this.search.wanted) return;
    const duplicate = this.reserve.find(({ pose }) => this.scorer.isSame(pose, candidate.pose));
    if (duplicate && duplicate.merit >= candidate.merit) return;
    const others = this.reserve.filter((other) => other !== duplicate);
    this.reserve = [...others, candidate].sort((a, b) => b.merit - a.merit).slice(0, this.search.prototypes);
  }

  /** Refines poses while η falls from `start` squared bands to a half of one. */
  private async refine(
    session: Session,
    given: readonly Pose[],
    start: number,
    rounds: number = REFINEMENTS,
  ): Promise<Pose[]> {
    let poses = [...given];
    for (let round = 0; round < rounds && poses.length > 0; round++) {
      const eta = this.scene.band ** 2 * Math.max(0.5, start * 0.8 ** round);
      const sums = await this.sweep(
        session,
        poses.map((pose) => ({ pose, eta })),
      );
      poses = poses.map((pose, at) => this.moved(pose, sums, at) ?? pose);
    }
    return poses;
  }
}
