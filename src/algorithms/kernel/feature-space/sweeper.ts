/**
 * Sweeps in a kernel's feature space. There a center is a list of coefficients,
 * and a row's moments are its own coefficients, so the updates of the plain algorithms apply as they are.
 *
 * A center is its place among the features, which is only reported, and then a coefficient for each point of the basis.
 * The basis is the points of a span, followed by the anchors: the points that the starting centers were made of,
 * which the prototypes carry as their geometry.
 */

import type { Reference } from '../../../backends/open.js';
import type { FaultTolerantMultiplier } from '../../../backends/open-for-work.js';
import type { Expansion, ExpansionBackend, ExpansionPlan } from '../../../engine/expansion.js';
import { type KernelFunction, type Operands, sparseCoefficients } from '../../../engine/kernel-product.js';
import { type Loop, type LoopPlan, type Movement, ROUNDING_STEPS } from '../../../engine/loop.js';
import type { Prototypes, Recipe, Sums } from '../../../engine/passes.js';
import { recoveringLoop } from '../../../engine/recovering-loop.js';
import type { BackendName, Sweeper } from '../../../engine/session.js';
import { average } from '../../../engine/updates/average.js';
import type { Points } from '../../../math/arrays.js';

type RowRule = InstanceType<Reference['RowRule']>;

export interface EvaluatedCenters extends Expansion {
  /** The operands of the product K(basis, basis). */
  operands: Operands;
  /** The products of the basis with the centers: ⟨Φ(y), v⟩, as basis × clusters. */
  products: Float64Array;
}

/** The points whose images the centers are combined from: all rows, or landmarks. */
export interface Basis {
  /** The points of the basis. Under a precomputed kernel, the matrix itself. */
  points: Points;
  /** The back end that takes the products within the basis. */
  multiplier: FaultTolerantMultiplier;
  /** How many times over a solve for the coefficients magnifies the rounding errors of a product. */
  gain: number;
  /** What a device needs to sweep over this basis, once the anchors have been added to it. */
  onDevice(basis: Points): Promise<Pick<ExpansionPlan, 'rows' | 'projection'>>;
  /** Tallies every row on the host, and fills the moments, which are laid out as the centers are. */
  sweep(centers: EvaluatedCenters, rule: RowRule, moments: Float64Array): Promise<void>;
}

/** Where a center's coefficients begin, and how many numbers it has. */
export function layoutOf({ basis }: Pick<Expansion, 'basis'>): [first: number, width: number] {
  return [basis.features, basis.features + basis.rows];
}

/** The coefficients of some centers, as the terms of a product. */
export function coefficientsOfCenters(centers: Float64Array, basis: Points): Expansion['terms'] {
  const [first, width] = layoutOf({ basis });
  const clusters = centers.length / width;
  const dense = new Float64Array(basis.rows * clusters);
  for (let i = 0; i < clusters; i++) {
    for (let point = 0; point < basis.rows; point++) dense[point * clusters + i] = centers[i * width + first + point];
  }
  return sparseCoefficients(dense, clusters);
}

export class KernelSweeper implements Sweeper {
  private anchored: { anchors: Float64Array; operands: Operands } | undefined;
  private readonly plans: WeakMap<Operands, Promise<ExpansionPlan>> = new WeakMap();
  private readonly evaluated: WeakMap<Float64Array, EvaluatedCenters> = new WeakMap();

  constructor(
    private readonly kernel: KernelFunction,
    private readonly span: Basis,
    private readonly multiplier: FaultTolerantMultiplier,
    private readonly parts: Reference,
  ) {}

  get backend(): BackendName {
    return this.multiplier.backend;
  }

  get epsilon(): number {
    return this.multiplier.epsilon;
  }

  /**
   * Centers at weighted means of the images of some points, with `weights` as points × clusters. Under a precomputed
   * kernel, `columns` says which rows those points are.
   */
  startAt(points: Points, weights: Float64Array, columns: readonly number[] | null): Prototypes {
    const clusters = weights.length / points.rows;
    const anchors = columns ? new Float64Array(0) : points.values;
    const layout = layoutOf({ basis: this.operandsFor(anchors).targets });
    const [first, width] = layout;
    const sums = new Float64Array(clusters * width);
    const masses = new Float64Array(clusters);
    for (let point = 0; point < points.rows; point++) {
      const own = weights.subarray(point * clusters, (point + 1) * clusters);
      addToCoordinates(sums, layout, points.values, point, own);
      for (const [i, weight] of own.entries()) {
        sums[i * width + first + (columns?.[point] ?? this.span.points.rows + point)] += weight;
        masses[i] += weight;
      }
    }
    const centers = sums.map((value, at) => average(value, masses[Math.floor(at / width)], 0));
    return { clusters, centers, geometry: anchors, scalars: [] };
  }

  /**
   * The products and the squared lengths of some centers. One product serves the convergence test that ends an
   * iteration, and the sweep that begins the next.
   */
  async evaluate({ clusters, centers, geometry }: Prototypes): Promise<EvaluatedCenters> {
    const known = this.evaluated.get(centers);
    if (known) return known;
    const operands = this.operandsFor(geometry);
    const terms = coefficientsOfCenters(centers, operands.targets);
    const products = await this.span.multiplier.attempt((unit) => unit.kernelProduct(operands, terms));
    const norms = new Float64Array(clusters);
    for (const [term, point] of terms.indices.entries()) {
      for (let i = 0; i < clusters; i++)
        norms[i] += terms.coefficients[term * clusters + i] * products[point * clusters + i];
    }
    const evaluated = { kernel: this.kernel, basis: operands.targets, terms, norms, operands, products };
    this.evaluated.set(centers, evaluated);
    return evaluated;
  }

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const sums = await this.multiplier.attempt(async ({ passes }) =>
      passes?.sweep(await this.planFor(prototypes), recipe, prototypes),
    );
    if (sums) return sums;
    const rowRule = new this.parts.RowRule(recipe.rule, prototypes.clusters, prototypes.scalars);
    const moments = new Float64Array(prototypes.centers.length);
    await this.span.sweep(await this.evaluate(prototypes), rowRule, moments);
    return { tallies: rowRule.tallies, moments };
  }

  loop(plan: LoopPlan): Promise<Loop | null> {
    const make = async ({ passes }: ExpansionBackend, rest: LoopPlan): Promise<Loop | null | undefined> =>
      passes?.loop(await this.planFor(rest.start), rest);
    return recoveringLoop(this.multiplier, make, this, plan);
  }

  async movement(before: Prototypes, after: Prototypes): Promise<Movement> {
    const between = await this.separation(before, after);
    const { norms } = await this.evaluate(after);
    const moves = norms.map((_, i) => Math.sqrt(between(i, i)));
    const beyond = moves.map((moved, i) => moved - this.roundingSteps * this.epsilon * Math.sqrt(Math.abs(norms[i])));
    return { shift: Math.max(...moves), beyondRounding: Math.max(...beyond) };
  }

  /** The squared distance from a center of the first to one of the second, as Δβ · K Δβ, which does not cancel. */
  async separation(first: Prototypes, second: Prototypes): Promise<(i: number, k: number) => number> {
    const from = await this.evaluate(first);
    const to = await this.evaluate(second);
    const [start, width] = layoutOf(from);
    const { clusters } = first;
    return (i, k) => {
      let squared = 0;
      for (let point = 0; point < from.basis.rows; point++) {
        const step = second.centers[k * width + start + point] - first.centers[i * width + start + point];
        squared += step * (to.products[point * clusters + k] - from.products[point * clusters + i]);
      }
      return Math.max(0, squared);
    };
  }

  private get roundingSteps(): number {
    return ROUNDING_STEPS + 2 * this.span.gain;
  }

  private planFor({ geometry }: Prototypes): Promise<ExpansionPlan> {
    const operands = this.operandsFor(geometry);
    const { roundingSteps } = this;
    const plan =
      this.plans.get(operands) ??
      this.span.onDevice(operands.targets).then((parts) => ({ ...parts, operands, roundingSteps }));
    this.plans.set(operands, plan);
    return plan;
  }

  private operandsFor(anchors: Float64Array): Operands {
    const { kernel, anchored } = this;
    const same =
      anchored?.anchors.length === anchors.length && anchors.every((value, at) => value === anchored.anchors[at]);
    if (same) return anchored.operands;
    const { points } = this.span;
    const looksUp = kernel.name === 'precomputed';
    const values = new Float64Array(looksUp ? 0 : points.values.length + anchors.length);
    if (!looksUp) {
      values.set(points.values);
      values.set(anchors, points.values.length);
    }
    const targets = {
      rows: points.rows + anchors.length / points.features,
      features: looksUp ? 0 : points.features,
      values,
    };
    this.anchored = { anchors, operands: { kernel, rows: looksUp ? points : targets, targets, reused: true } };
    return this.anchored.operands;
  }
}

/** Adds a weighted row to the part of each center's moments that is its position among the features. */
export function addToCoordinates(
  moments: Float64Array,
  [features, width]: readonly number[],
  values: Float64Array,
  row: number,
  weights: Float64Array,
): void {
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    for (let j = 0; j < features; j++) moments[i * width + j] += weights[i] * values[row * features + j];
  }
}
