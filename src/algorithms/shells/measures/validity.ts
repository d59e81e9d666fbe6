/** The validity measures of single shells (Krishnapuram, Frigui and Nasraoui 1995, sections II and III). */

import { loadReference } from '../../../backends/open.js';
import type { Data } from '../../../data/matrix.js';
import { allRows, mergeDuplicates } from '../../../data/subsets.js';
import { InputError } from '../../../errors.js';
import { dot, sum } from '../../../math/arrays.js';
import { algorithmOf } from '../../../model/create.js';
import { withRowsOf } from '../../../model/input.js';
import type { Model } from '../../../model/model.js';
import { RUN_OPTIONS, type RunOptions } from '../../../model/options.js';
import { restorePrototypes } from '../../../model/stored.js';
import { resolveOptions } from '../../../option-spec.js';
import type { Densities } from './density.js';

/** The validity measures of one shell, in the data's units. What a shell without scatter does not define is null. */
export interface ShellMeasures extends Densities {
  /** The mean squared distance of the shell's points from it (equation 8). */
  thickness: number;
  /** The root of the determinant of the shell covariance (equation 4). */
  hypervolume: number;
  /** The members close to the shell, over its hypervolume (equation 5). */
  shellDensity: number | null;
}

/** The measures of each of a model's shapes, on some points. */
export async function shellValidity(
  model: Model,
  data: Data,
  options: Pick<RunOptions, 'missing' | 'signal'> = {},
): Promise<ShellMeasures[]> {
  const algorithm = algorithmOf(model, 'shellValidity');
  const { shapes, params, frame } = model;
  if (!shapes)
    throw new InputError(
      'invalid-model',
      `shellValidity takes the model of a shell algorithm, and not of ${algorithm.name}. Use validity.`,
    );
  resolveOptions('shellValidity', { missing: RUN_OPTIONS.missing, signal: RUN_OPTIONS.signal }, options);
  const [{ densitiesOf }, { Scene }, { eigen }] = await Promise.all([
    import('./density.js'),
    import('../common/scene.js'),
    import('../../../math/symmetric.js'),
  ]);
  const { dataset, predictor } = await withRowsOf(algorithm, model, data, options, async (input) => input);
  if (shapes.length === 0) return [];
  if (dataset.rows === 0) throw new InputError('no-rows', 'The data has no complete row.');
  const scene = new Scene(mergeDuplicates(await allRows(dataset)), {
    spacing: (params.spacing as number) / frame.unit,
    band: (params.band as number) / frame.unit,
  });
  const { DISTANCE_FORMULAS, RowRule } = await loadReference();
  const prototypes = restorePrototypes(predictor, null);
  const distance = (point: readonly number[], i: number): number =>
    DISTANCE_FORMULAS[predictor.recipe.distance](Float64Array.from(point), prototypes, i);
  const rule = new RowRule(predictor.recipe.rule, shapes.length, prototypes.scalars);
  const into = { labels: new Int32Array(1), memberships: new Float64Array(shapes.length) };
  const near = shapes.map((): { point: number[]; membership: number; weight: number; step: number[] }[] => []);
  const nudge = 1e-4 * scene.band;
  for (const point of scene.all) {
    rule.distances.set(shapes.map((_, i) => distance(point, i)));
    rule.assign(0, into);
    for (const [i, membership] of into.memberships.entries()) {
      if (membership < 1e-6) continue;
      // τ, the step from the shell to the point, is half the gradient of the squared distance.
      const step = point.map(
        (value, j) =>
          (distance(point.with(j, value + nudge), i) - distance(point.with(j, value - nudge), i)) / (4 * nudge),
      );
      near[i].push({ point, membership, weight: membership ** (predictor.recipe.rule.m ?? 2), step });
    }
    await dataset.checkCancelled();
  }
  return near.map((members, i) => {
    const features = [...frame.offset.keys()];
    const mass = sum(members.map(({ weight }) => weight)) || 1;
    const { values, axes } = eigen(
      features.flatMap((j) =>
        features.map((k) => sum(members.map(({ weight, step }) => weight * step[j] * step[k])) / mass),
      ),
    );
    const hypervolume = Math.sqrt(values.reduce((product, value) => product * Math.max(0, value) * frame.unit ** 2, 1));
    const close = members.filter(({ step }) => sum(axes.map((axis, k) => dot(axis, step) ** 2 / values[k])) < 1);
    const central = members.map((member) => ({
      ...member,
      central: dot(member.step, member.step) <= scene.band ** 2,
      normal: normalOf(member.point, i),
    }));
    function normalOf(point: number[], cluster: number): number[] {
      // The distance has no slope on the shell, but its curvature there is along the normal.
      const bends = features.map(
        (j) =>
          distance(point.with(j, point[j] + nudge), cluster) +
          distance(point.with(j, point[j] - nudge), cluster) -
          2 * distance(point, cluster),
      );
      return bends.map((bend) => Math.sqrt(Math.abs(bend)));
    }
    const { type, radius } = shapes[i];
    return {
      thickness: sum(values) * frame.unit ** 2,
      hypervolume,
      shellDensity: hypervolume > 0 ? sum(close.map(({ membership }) => membership)) / hypervolume : null,
      ...densitiesOf(central, { type, radius: radius && radius / frame.unit }, scene.spacing, scene.pitch),
    };
  });
}
