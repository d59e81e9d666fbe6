import type { Prototypes, Recipe, Sums } from './passes.js';

/** A sphere in working coordinates. */
export interface Sphere {
  center: Float64Array;
  radius: number;
}

/** The step from a sweep's sums to the next prototypes. */
export interface Update {
  /**
   * What does the same on a device: files in `shaders/update/`, each with its constants, run one after the other.
   * Without them, the update runs on the host.
   */
  shaders?: readonly { name: string; given?: readonly number[] }[];
  apply(prototypes: Prototypes, sums: Sums): Prototypes;
  /** Present if the centers stay on a sphere. An extrapolation puts them back on it. */
  sphere?: Sphere;
  /** Measures how far the prototypes moved. It is needed where one can move while its center stays. */
  movement?(before: Prototypes, after: Prototypes, epsilon: number): Movement;
}

/** An iteration that moves the centers after each row. It can only run on the host. */
export interface OnlineUpdate {
  epoch(prototypes: Prototypes): Promise<{ next: Prototypes; objective: number }>;
}

/** One iteration: the objective before its update, and the farthest that the update moved a center. */
export interface IterationStats {
  objective: number;
  shift: number;
}

export interface LoopPlan {
  recipe: Recipe;
  update: Update | OnlineUpdate;
  start: Prototypes;
  /** The loop has converged when no center moves farther than this, give or take rounding. Null never converges. */
  threshold: number | null;
  /** The radius under which a cluster's threshold shrinks in proportion, so a far cluster cannot end its moves. */
  tightRadius?: number;
  /** The loop has also converged when `gainOf` an iteration is no more than this. */
  minGain?: number;
  /** Present if the loop extrapolates from the last moves of the centers. */
  extrapolation?: Extrapolation;
}

/** One plain step that an extrapolation remembers: where it led the centers, and their move. */
export interface Iterate {
  centers: Float64Array;
  move: Float64Array;
  /** The dot products of the move with the earlier ones and itself, if a device took them, with its own rounding. */
  products?: number[];
}

/** What an extrapolation remembers within a cycle. */
export interface ExtrapolationMemory {
  iterates: Iterate[];
  /** The objective before the last of those steps. */
  objective: number;
}

export interface Extrapolation {
  /** How many iterations came before the loop's first, and how many there may be in all. */
  done: number;
  most: number;
  /** What it remembered after those. */
  memory?: ExtrapolationMemory;
  /** Whether each batch must report what it remembers, for a checkpoint. */
  reportsMemory?: boolean;
}

/** Some iterations, and where they led. */
export interface IterationBatch {
  steps: IterationStats[];
  converged: boolean;
  prototypes: Prototypes;
  memory?: ExtrapolationMemory;
}

/** Alternating optimisation in progress. */
export interface Loop {
  /**
   * Runs up to `iterations` more. Once it has converged it runs no further, so batches may be of any size.
   * A device also begins the `next` so many, which the following call must ask for.
   */
  advance(iterations: number, next?: number): Promise<IterationBatch>;
  /** What a wait for the device costs however little the work, and whether that is worth a second batch in flight. */
  readonly latency?: { readonly ms: number; readonly isSlow: boolean };
}

/** The farthest that a center moved, and by how much that is more than rounding could have moved it. */
export interface Movement {
  shift: number;
  beyondRounding: number;
}

/** Rounding alone can move a center by this many times `epsilon` times its length. */
export const ROUNDING_STEPS = 4;
