/** What the searches for shells share: their scene, their progress, and their result. */

import { mergeDuplicates, pickRows } from '../../../data/subsets.js';
import type { Prototypes } from '../../../engine/passes.js';
import { warning } from '../../../errors.js';
import { announceWarnings, type FitContext, type FitResult } from '../../../fitting/context.js';
import { drawRows } from '../../../fitting/search/seeding/seeder.js';
import { createRandom, shuffled } from '../../../math/random.js';
import type { Shape } from '../../../model/shape.js';
import { storePrototypes } from '../../../model/stored.js';
import { optionName, phrase, theOption } from '../../../phrase.js';
import type { CurveOptions } from './options.js';
import { type Lengths, Scene } from './scene.js';
import { inDataUnits } from './shape.js';

export interface SampledScene {
  scene: Scene;
  /** The share of the data's points that are in the scene. */
  share: number;
}

/**
 * The scene of a search: the different points that have weight, or a sample of `most`. Lengths are given in the data's
 * units.
 */
export async function sampleScene(
  context: FitContext,
  given: Partial<Lengths> & CurveOptions,
  most: number,
): Promise<SampledScene> {
  const { data, settings } = context;
  const { dataset } = data;
  const { unit } = dataset.frame;
  // A draw in regular steps would keep the pattern of a scan, so it is drawn wide and then thinned at random.
  const drawn = mergeDuplicates(await drawRows(data, 8 * most, settings.seed));
  const picks =
    drawn.rows > most ? shuffled([...drawn.weights.keys()], createRandom(settings.seed)).slice(0, most) : null;
  const points = picks ? pickRows(drawn, picks) : drawn;
  const share =
    dataset.rows > most ? Math.min(1, points.rows / (dataset.rows > 8 * most ? dataset.rows : drawn.rows)) : 1;
  const spacing = given.spacing && given.spacing / unit / share ** (1 / (dataset.features - 1));
  const { gradientAngle } = given;
  const [left, top] = dataset.frame.offset;
  const angleAt = gradientAngle && (([x, y]: number[]): number => gradientAngle(left + unit * x, top + unit * y));
  return { scene: new Scene(points, { spacing, band: given.band && given.band / unit }, angleAt), share };
}

/** Begins a search that has no runs. Gives the function that reports an iteration. */
export function beginSearch(context: FitContext): (iteration: number, unexplained: number) => void {
  const { maxIterations, onProgress } = context.settings;
  announceWarnings(context);
  return (iteration, objective) => onProgress?.({ iteration, maxIterations, run: 1, objective, shift: objective });
}

export interface FoundShapes {
  prototypes: Prototypes;
  /** The shapes, in working coordinates. */
  shapes: Shape[];
  /** The rows of the scene that lie on each shape. */
  members: number[][];
  band: number;
  iterations: number;
  converged: boolean;
}

/** The result of a search. Its objective is the share of the points that lie on no shape. */
export function shapesResult(
  { data: { dataset } }: FitContext,
  { scene, share }: SampledScene,
  found: FoundShapes,
): FitResult<Lengths> {
  const { frame, features } = dataset;
  const { prototypes, shapes, members, iterations, converged } = found;
  const none = warning(
    'no-shapes',
    phrase`No shape was found. If there are some, try other bounds on their size, or give ${theOption('spacing')} or ${optionName('band')}.`,
  );
  const cut = warning(
    'not-converged',
    `The search was cut off after ${iterations} iterations, and may have missed shapes. Allow more.`,
    { option: 'maxIterations', value: iterations },
  );
  return {
    stored: storePrototypes(prototypes, frame, null),
    params: { spacing: scene.spacing * frame.unit * share ** (1 / (features - 1)), band: found.band * frame.unit },
    details: { shapes: shapes.map((shape) => inDataUnits(shape, frame)) },
    runId: 1,
    iterations,
    converged,
    objective: 1 - new Set(members.flat()).size / scene.all.length,
    warnings: [...(converged ? [] : [cut]), ...(shapes.length > 0 ? [] : [none])],
  };
}
