/** The structures of single-pass possibilistic clustering (Dale et al., algorithm 1), in units of the radius. */

import type { CovarianceModel } from './covariance.js';
import type { SampledRow } from './reservoir.js';

export interface StructureOptions {
  /** The most structures. */
  maxSubclusters: number;
  /** The fuzzifier of typicalities. Default 1.5. */
  m: number;
  /** How fast a structure's mean forgets earlier rows. Default 0, which is never. */
  gamma: number;
  /** How fast a structure's weight forgets earlier rows. Default 0, which is never. */
  beta: number;
  /** A structure whose weight falls below this is given up. Default 0.01. */
  minWeight: number;
  /**
   * A structure that is given up joins the one in which its negative log typicality is least, if that is below this.
   * Default 3.
   */
  maxNlt: number;
}

export interface Structure {
  mean: Float64Array;
  covariance: Float64Array;
  /** The mean typicality of the rows since it was made. */
  weight: number;
  /** How many rows it is made of, and how many its weight is a mean over. */
  rows: number;
  age: number;
  /** How many rows have come since the structure's latest one. */
  idle: number;
  /** The number of the cluster that it was last seen in, or −1. */
  tag: number;
}

interface Slot extends Structure {
  factor: Float64Array;
  /** The structure's position in the table of pairs. */
  index: number;
}

/** Equations 8 and 9: Σ e^(−rate t) over so many steps. */
export function damped(rate: number, steps: number): number {
  return rate > 0 ? Math.expm1(-rate * steps) / Math.expm1(-rate) : steps;
}

export class Structures {
  /** The structures, in the order of their latest rows. */
  readonly all: Slot[] = [];
  private readonly spare: Slot[];

  /** The cost of merging each pair of structures. */
  private readonly costs: Float64Array;
  private readonly difference: Float64Array;
  private readonly capacity: number;
  private readonly power: number;

  constructor(
    readonly options: StructureOptions,
    features: number,
    private readonly covarianceModel: CovarianceModel,
    /** Present if the structures are linked by the density of these rows. */
    readonly sample?: SampledRow[],
  ) {
    this.capacity = options.maxSubclusters + 1;
    this.power = 1 / (options.m - 1);
    this.costs = new Float64Array(this.capacity ** 2);
    this.difference = new Float64Array(features);
    this.spare = Array.from({ length: this.capacity }, (_, index) => {
      const [mean, covariance, factor] = [features, covarianceModel.size, covarianceModel.size].map(
        (size) => new Float64Array(size),
      );
      return { mean, covariance, factor, weight: 1, rows: 1, age: 1, idle: 0, tag: -1, index };
    });
  }

  /** Takes a row in, and gives its largest typicality in the structures so far. */
  push(row: Float64Array, rowWeight: number): number {
    const { all, options } = this;
    const { beta } = options;
    let least = Number.POSITIVE_INFINITY;
    for (const structure of all) {
      const atypicality = this.atypicality(structure, row);
      least = Math.min(least, atypicality);
      structure.idle += rowWeight;
      if (all.length < options.maxSubclusters) continue;
      structure.age += rowWeight;
      structure.weight +=
        (1 / atypicality - structure.weight) * (damped(beta, rowWeight) / damped(beta, structure.age));
    }
    this.add({
      mean: row,
      covariance: this.covarianceModel.identity,
      weight: 1,
      rows: rowWeight,
      age: rowWeight,
      idle: 0,
      tag: -1,
    });
    if (all.length > options.maxSubclusters) this.prune();
    if (all.length > options.maxSubclusters) this.mergeClosest();
    return 1 / least;
  }

  add({ mean, covariance, weight, rows, age, idle, tag }: Structure): void {
    const slot = this.spare.pop() as Slot;
    slot.mean.set(mean);
    slot.covariance.set(covariance);
    slot.weight = weight;
    slot.rows = rows;
    slot.age = age;
    slot.idle = idle;
    slot.tag = tag;
    this.all.push(slot);
    this.refresh(slot);
  }

  /** The distance between two structures (equation 3). */
  distance(first: Slot, second: Slot): number {
    return 1 - 1 / this.remoteness(first, second);
  }

  /** 1 over the product of each one's typicality in the other. */
  private remoteness(first: Slot, second: Slot): number {
    return this.atypicality(first, second.mean) * this.atypicality(second, first.mean);
  }

  /** The reciprocal of a point's typicality in a structure (equation 2). */
  atypicality({ mean, factor }: Slot, point: Float64Array): number {
    const { difference, power } = this;
    for (let j = 0; j < difference.length; j++) difference[j] = point[j] - mean[j];
    const distance = this.covarianceModel.distance(factor, difference);
    return 1 + (power === 2 ? distance * distance : distance ** power);
  }

  private refresh(changed: Slot): void {
    const { costs, capacity } = this;
    const { mergeCost } = this.covarianceModel;
    this.covarianceModel.factorise(changed.covariance, changed.factor);
    for (const other of this.all) {
      const cost = mergeCost ? mergeCost(changed, other) : this.remoteness(changed, other);
      costs[changed.index * capacity + other.index] = cost;
      costs[other.index * capacity + changed.index] = cost;
    }
  }

  private prune(): void {
    const { all, options } = this;
    for (let light = this.lightest(); light; light = this.lightest()) {
      let host: Slot | undefined;
      let least: number = Math.exp(options.maxNlt);
      for (const other of all) {
        const atypicality = other === light ? least : this.atypicality(other, light.mean);
        if (atypicality < least) {
          host = other;
          least = atypicality;
        }
      }
      if (host)
        this.merge(...(all.indexOf(host) < all.indexOf(light) ? ([host, light] as const) : ([light, host] as const)));
      else this.remove(light);
    }
  }

  private lightest(): Slot | undefined {
    const { minWeight } = this.options;
    for (const structure of this.all) if (structure.weight < minWeight) return structure;
    return undefined;
  }

  private mergeClosest(): void {
    const { all, costs, capacity } = this;
    let older = 0;
    let newer = 1;
    let least = Number.POSITIVE_INFINITY;
    for (let second = 1; second < all.length; second++) {
      const line = all[second].index * capacity;
      for (let first = 0; first < second; first++) {
        if (!(costs[line + all[first].index] < least)) continue;
        least = costs[line + all[first].index];
        older = first;
        newer = second;
      }
    }
    this.merge(all[older], all[newer]);
  }

  /** Merges two structures (equations 10, 12 and 14 to 16). */
  private merge(older: Slot, newer: Slot): void {
    const { difference, covarianceModel } = this;
    const { gamma, beta } = this.options;
    const share = damped(gamma, newer.rows) / damped(gamma, older.rows + newer.rows);
    older.weight += (newer.weight - older.weight) * (damped(beta, newer.age) / damped(beta, older.age + newer.age));
    if (older.tag < 0 || (newer.tag >= 0 && newer.rows > older.rows)) older.tag = newer.tag;
    older.rows += newer.rows;
    older.age += newer.age;
    older.idle = newer.idle;
    for (let j = 0; j < difference.length; j++) difference[j] = (1 - share) * (newer.mean[j] - older.mean[j]);
    covarianceModel.pad(newer.covariance, difference);
    for (let j = 0; j < difference.length; j++) {
      difference[j] = share * (newer.mean[j] - older.mean[j]);
      older.mean[j] += difference[j];
    }
    covarianceModel.pad(older.covariance, difference);
    covarianceModel.unite(older.covariance, newer.covariance, share);
    // The union is as recent as its newer part.
    const from = this.all.indexOf(older);
    const to = this.all.indexOf(newer);
    this.all[from] = newer;
    this.all[to] = older;
    this.remove(newer);
    this.refresh(older);
  }

  private remove(slot: Slot): void {
    const { all } = this;
    for (let at = all.indexOf(slot) + 1; at < all.length; at++) all[at - 1] = all[at];
    all.pop();
    this.spare.push(slot);
  }
}
