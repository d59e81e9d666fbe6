/** The form of the kernel algorithms: a prototype is a combination of rows in feature space. */
import { RULES } from '../../../engine/passes.js';
import type { AlternatingRepresentation, Predictor } from '../../../model/representation.js';
import type { KernelOptions } from '../kernels/options.js';

/** `widthShare` of all pairs of rows lie within twice the default σ. */
export function kernelRepresentation<Options extends KernelOptions>(
  widthShare: (options: Options, rows: number) => number = () => 0.5,
): AlternatingRepresentation<Options> {
  return {
    inputFormat: ({ kernel }) => ({
      keepsOrigin: kernel === 'polynomial' || kernel === 'precomputed',
      square: kernel === 'precomputed',
    }),
    async open(data, settings, execution, warnings) {
      const { openFeatureSpace } = await import('../feature-space/space.js');
      return openFeatureSpace(
        data,
        settings,
        widthShare(settings, data.dataset.totalWeight / data.dataset.unitWeight),
        execution,
        warnings,
      );
    },
    labeller: async (...given) => (await import('./labeller.js')).openLabeller(...given),
    check: checkState,
  };
}

function checkState({ centers, frame, state: { scalars, expansion, regions }, recipe }: Predictor): void {
  if (!expansion) throw new Error('its state has no expansion');
  const { kernel, points, coefficients, norms, diagonal } = expansion;
  const features = frame.offset.length;
  const isTable = (table: number[][], rows: number, cols: number): boolean =>
    table.length === rows && table.every((row) => row.length === cols);
  const looksUp = kernel.name === 'precomputed';
  const whole =
    norms.length === (regions ? 1 : centers.length) &&
    isTable(scalars, RULES[recipe.rule.name].scalars, norms.length) &&
    isTable(points, looksUp ? 0 : coefficients.length, features) &&
    isTable(coefficients, looksUp ? features : points.length, norms.length) &&
    (!looksUp || diagonal?.length === features) &&
    (!regions ||
      (isTable(regions.points, regions.clusters.length, features) &&
        regions.clusters.every((i) => i >= -1 && i < centers.length)));
  if (!whole) throw new Error('its state is incomplete');
}
