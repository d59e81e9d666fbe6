/** What a pass does with one row, once its distances are known. */

import { RULES } from '../../engine/parts.js';
import { type Assignment, COST, constantsOf, MASS, type Rule, SCATTER } from '../../engine/passes.js';
import { sum } from '../../math/arrays.js';
import { createShares, type Shares } from './parts.js';
import { MEMBERSHIPS } from './tables.js';

/** Applies a membership rule to one row at a time: fill `distances`, and then call `tally` or `assign`. */
export class RowRule {
  readonly distances: Float64Array;
  readonly tallies: Float64Array[];
  private readonly shares: Shares;
  private readonly share: () => void;

  constructor(rule: Rule, clusters: number, scalars: readonly Float64Array[]) {
    const membership = MEMBERSHIPS[rule.name];
    const constants = constantsOf(rule);
    this.distances = new Float64Array(clusters);
    this.tallies = Array.from({ length: RULES[rule.name].tallies }, () => new Float64Array(clusters));
    this.shares = createShares(clusters, this.tallies.length - COST);
    this.share = (): void => membership(this.distances, this.shares, constants, scalars);
  }

  /** Adds the row to the tallies, and gives its weight in each cluster's moments. */
  tally(rowWeight: number): Float64Array {
    const { tallies, distances } = this;
    const { weights, terms } = this.shares;
    this.share();
    for (let i = 0; i < distances.length; i++) {
      for (let k = 0; k < terms.length; k++) tallies[COST + k][i] += rowWeight * terms[k][i];
      weights[i] *= rowWeight;
      if (weights[i] === 0) continue;
      tallies[MASS][i] += weights[i];
      tallies[SCATTER][i] += weights[i] * distances[i];
    }
    return weights;
  }

  assign(index: number, into: Assignment): void {
    const { memberships, typicalities } = this.shares;
    this.share();
    let label = 0;
    for (let i = 1; i < memberships.length; i++) if (memberships[i] > memberships[label]) label = i;
    into.labels[index] = label;
    into.memberships?.set(memberships, index * memberships.length);
    into.typicalities?.set(typicalities, index * typicalities.length);
    if (into.totals) into.totals[index] = sum(typicalities);
  }
}
