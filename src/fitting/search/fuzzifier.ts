/** The choice of the fuzzifier m, for FCM and for everything that starts from it. */

import { optionError } from '../../errors.js';
import { above, either, type OptionSpec, oneOf } from '../../option-spec.js';
import { MAX_SCANNED_CLUSTERS, type Settings } from '../options/common.js';
import type { Method, Solution } from './method.js';
import type { Solver } from './solver.js';
import { coincidentPair } from './warnings.js';

export interface FuzzifierOptions {
  /** The fuzzifier, above 1. `'auto'`, the usual default, is 2 or less: whatever keeps the centers apart. */
  m: number | 'auto';
}

export const FUZZIFIER: OptionSpec = {
  help: 'the fuzzifier: the larger, the softer the memberships',
  default: 'auto',
  verify: checkFuzzifier,
  ...either(above(1), oneOf('auto')),
};

const MOST_HALVINGS = 5;
/**
 * The bits of range in a weight. A row that is equally far from c centers has the weight c⁻ᵐ in each, which must stay
 * above 2 to the minus this.
 */
const WEIGHT_BITS = 104;

/** A solution with its fuzzifier. */
export type Fuzzified<Found extends Solution> = Found & {
  params: { m: number };
  /** How often m − 1 was halved. */
  halvings: number;
  /** The solutions that were tried, by their halvings. */
  attempts: Found[];
};

/**
 * A method with the given m, or with one that it chooses.
 * The grand mean attracts all centers once m ≥ b = 1 / (1 − 2λ), if λ < ½ (see `largestEigenvalue`).
 * So m starts halfway between 1 and b, at most at 2, and m − 1 is halved while centers still coincide.
 */
export function withFuzzifier<Found extends Solution>(
  given: number | 'auto',
  methodOf: (m: number) => Method<Found>,
): Method<Fuzzified<Found>> {
  async function fuzzifierAt({ space }: Solver, halvings: number): Promise<number> {
    if (given !== 'auto') return given;
    const eigenvalue = await space.seeder.eigenvalue();
    const excess = eigenvalue > 0 && eigenvalue < 1 / 3 ? eigenvalue / (1 - 2 * eigenvalue) : 1;
    return Number((1 + Number((excess / 2 ** halvings).toPrecision(3))).toFixed(10));
  }

  /** Tries ever smaller m, from so many halvings on. An m that has an `earlier` solution goes on from that. */
  async function descend(solver: Solver, begun: number, earlier: readonly Found[]): Promise<Fuzzified<Found>> {
    const attempts: Found[] = [];
    const attempt = async (own: Solver, halvings: number): Promise<Fuzzified<Found>> => {
      const m = await fuzzifierAt(solver, halvings);
      const method = methodOf(m);
      const found = await (earlier[halvings] ? method.refine(own, earlier[halvings]) : method.search(own));
      attempts[halvings] = found;
      return { ...found, params: { ...found.params, m }, halvings, attempts };
    };
    if (given !== 'auto') return attempt(solver, 0);
    const watchesCollapse = solver.setup.phase === 'searching' && solver.context.settings.init === 'kmeans++';
    let first: Fuzzified<Found> | undefined;
    for (let halvings = begun; halvings <= MOST_HALVINGS; halvings++) {
      const m = await fuzzifierAt(solver, halvings);
      if (halvings < MOST_HALVINGS && (await solver.space.seeder.isTooSoft(m, solver.clusters))) continue;
      const latest = await attempt(solver.with({ watchesCollapse }), halvings);
      if (!latest.hasCollapsed && !(await coincidentPair(latest.run, solver.space))) return latest;
      if (solver.space.startsCoincide?.()) return latest;
      first ??= latest;
    }
    // What even a nearly hard partition cannot part, such as two equal starting centers, is no fault of m.
    return watchesCollapse || !first ? attempt(solver, begun) : first;
  }

  return {
    search: (solver) => descend(solver, 0, []),
    refine: (solver, found) => descend(solver, found.halvings, found.attempts),
  };
}

function checkFuzzifier(name: string, m: unknown, settings: Settings): void {
  const clusters = settings.clusters === 'auto' ? (settings.maxClusters ?? MAX_SCANNED_CLUSTERS) : settings.clusters;
  const most = WEIGHT_BITS / Math.log2(Math.max(2, clusters));
  if (typeof m !== 'number' || m <= most) return;
  const reason = `With ${clusters} clusters it must be at most ${Math.floor(most)}, or the weights uᵐ vanish`;
  throw optionError(name, m, `is ${m}. ${reason}.`);
}

/** Options with the fuzzifier chosen. */
export type WithFuzzifier<Options> = Omit<Options, 'm'> & { m: number };
