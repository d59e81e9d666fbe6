/** The unsupervised boundary detection of Krishnapuram, Frigui and Nasraoui (1995, section IV). */

import type { Execution } from '../../../engine/select.js';
import { sum } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import { subsample } from '../../../math/vectors.js';
import { curvePointStep, weighEvidence } from '../common/evidence.js';
import type { Scene } from '../common/scene.js';
import { toFlat, twoFlats } from '../quadrics/flats.js';
import { propose } from '../quadrics/proposals.js';
import { fitPoints, type QuadricKind } from '../quadrics/quadric-fit.js';
import { type Arc, arcOf, grow, isClosed, pointsOnArc } from './arcs.js';

export interface BoundarySearch {
  /** Whether conics other than circles are wanted. */
  conics: boolean;
  prototypes: number;
  minClusterSize: number;
  minSignificance: number;
  maxIterations: number;
  onIteration(iteration: number, unexplained: number): void;
}

/** A curve with more freedom always catches a few more points, so its points count for less. */
const SCORE_WEIGHTS = { flat: 1, sphere: 0.94, closed: 0.86, open: 0.75 };
/** The factor on a conic's error within which two lines replace it. */
const AS_GOOD = 1.3;
/**
 * The share of the best score that a curve needs in a pass. A lesser one waits, since it may be a piece of one not yet
 * proposed.
 */
const NEAR_BEST = 0.5;
/** The least share of a curve's points that no other curve may have taken. */
const OWN = 0.6;
const IDLE_PASSES = 2;
/** How many numbers fix an arc and its ends, beyond its place and its size. */
const FREEDOMS: Partial<Record<QuadricKind, number>> = { flat: 1, sphere: 2 };
const CONIC_FREEDOMS = 4;
const LEAST_COVERAGE = 0.6;

function scoreWeightOf({ kind, quadric }: Arc): number {
  return kind === 'flat' || kind === 'sphere'
    ? SCORE_WEIGHTS[kind]
    : isClosed(quadric)
      ? SCORE_WEIGHTS.closed
      : SCORE_WEIGHTS.open;
}

function scoreOf(arc: Arc, free: Uint8Array): number {
  return scoreWeightOf(arc) * sum(arc.closeness.filter((_, at) => free[arc.members[at]]));
}

export class BoundaryDetector {
  iterations: number = 0;
  converged: boolean = false;
  private readonly free: Uint8Array;
  private readonly kinds: QuadricKind[];

  constructor(
    private readonly scene: Scene,
    private readonly search: BoundarySearch,
    private readonly random: Random,
    private readonly execution: Execution,
  ) {
    this.free = new Uint8Array(scene.points.rows).fill(1);
    this.kinds = search.conics ? ['flat', 'sphere', 'conic'] : ['flat', 'sphere'];
  }

  async run(): Promise<Arc[]> {
    const { scene, search, free } = this;
    const starts = this.kinds.map((kind) => [kind, kind] as const).concat(search.conics ? [['sphere', 'conic']] : []);
    const found: Arc[] = [];
    for (
      let idle = 0;
      idle < IDLE_PASSES && this.iterations < search.maxIterations;
      this.converged = idle === IDLE_PASSES
    ) {
      const candidates: Arc[] = [];
      for (const { quadric, kind } of await propose(
        scene,
        free,
        starts,
        search.prototypes,
        this.random,
        this.execution,
      )) {
        const arc = arcOf(quadric, kind, scene);
        if (arc && this.isOwn(arc) && !this.isKnown(arc, candidates)) candidates.push(arc, ...this.variantsOf(arc));
        await this.execution.checkCancelled();
      }
      const good = this.select(
        candidates.flatMap((arc) => this.detectLines(arc)),
        NEAR_BEST,
      );
      found.push(...good);
      idle = good.length > 0 ? 0 : idle + 1;
      search.onIteration(++this.iterations, sum(free) / free.length);
    }
    // With all points back, each curve competes with its own variants, and with every merger of two.
    const rivals = [...found, ...found.flatMap((arc) => this.variantsOf(arc)), ...(await this.mergers(found))];
    free.fill(1);
    return this.select(
      rivals.flatMap((arc) => this.detectLines(arc)),
      0,
    );
  }

  private variantsOf(arc: Pick<Arc, 'members' | 'closeness'>): Arc[] {
    return this.kinds.flatMap((kind) => grow(arc, kind, this.scene) ?? []);
  }

  private async mergers(arcs: readonly Arc[]): Promise<Arc[]> {
    const merged: Arc[] = [];
    for (const [at, first] of arcs.entries()) {
      for (const second of arcs.slice(0, at)) {
        const both = {
          members: [...first.members, ...second.members],
          closeness: [...first.closeness, ...second.closeness],
        };
        const points = subsample(both.members, 60).map((row) => this.scene.all[row]);
        if (fitPoints(this.search.conics ? 'quadric' : 'sphere', points).error < this.scene.band ** 2 / 2)
          merged.push(...this.variantsOf(both));
      }
      await this.execution.checkCancelled();
    }
    return merged;
  }

  private isOwn({ members }: Arc): boolean {
    const own = members.filter((row) => this.free[row]).length;
    return own >= this.search.minClusterSize && own >= OWN * members.length;
  }

  private isKnown({ kind, members }: Arc, known: readonly Arc[]): boolean {
    const rows = new Set(members);
    return known.some(
      (other) =>
        other.kind === kind &&
        other.members.length >= 0.9 * rows.size &&
        other.members.filter((row) => rows.has(row)).length >= 0.9 * rows.size,
    );
  }

  /** A pair of lines, or a very flat circle, hyperbola, parabola or ellipse, gives way to its lines. */
  private detectLines(arc: Arc): Arc[] {
    if (arc.kind === 'flat') return [arc];
    const { scene } = this;
    const cap = scene.band ** 2;
    const points = arc.members.map((row) => scene.all[row]);
    const allowed =
      (AS_GOOD * 2 * cap * sum(arc.closeness.map((closeness) => 1 - closeness))) / points.length + cap / 10;
    if (fitPoints('flat', points).error <= allowed) return [grow(arc, 'flat', scene) ?? []].flat();
    if (arc.kind === 'sphere') return [arc];
    const { flats, error } = twoFlats(points, cap, this.random);
    if (error > allowed) return [arc];
    return flats.flatMap((flat) => {
      const members = arc.members.filter((row) => toFlat(flat, scene.all[row]) < cap);
      return (members.length > 2 && grow({ members, closeness: members.map(() => 1) }, 'flat', scene)) || [];
    });
  }

  /** Takes the good curves, the best first, and their points with them. The others are spurious. */
  private select(candidates: readonly Arc[], nearBest: number): Arc[] {
    const { scene, free } = this;
    const chosen: Arc[] = [];
    const queue = candidates.map((arc) => ({ arc, score: scoreOf(arc, free) }));
    for (let least = 0; queue.length > 0; ) {
      const { arc, score } = queue.sort((a, b) => a.score - b.score).pop() as (typeof queue)[number];
      if (score < least) break;
      if (!this.isOwn(arc)) continue;
      if (scoreOf(arc, free) < score) {
        queue.push({ arc, score: scoreOf(arc, free) });
        continue;
      }
      const step = curvePointStep(arc.spacing, scene.band);
      const freedoms = FREEDOMS[arc.kind] ?? CONIC_FREEDOMS;
      const curve = { points: pointsOnArc(arc, step), step, isBent: arc.kind !== 'flat', freedoms };
      const { significance } = weighEvidence(scene, curve, free, LEAST_COVERAGE);
      if (significance < this.search.minSignificance) continue;
      least ||= nearBest * score;
      chosen.push({ ...arc, significance });
      for (const row of arc.members) free[row] = 0;
    }
    return chosen;
  }
}
