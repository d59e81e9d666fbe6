/** The representation of the kernel algorithms: a prototype is a combination of rows in feature space. */

import type { Settings } from '../../../fitting/options/common.js';
import type { AlternatingRepresentation } from '../../../fitting/search/space.js';
import type { KernelOptions } from '../kernels/options.js';
import { squaredUnitOf } from '../kernels/options.js';
import { checkSquare } from '../kernels/square.js';
import { checkState, parseState, reorder } from './state.js';

const loadNeighbors = (): Promise<typeof import('../neighbors/space.js')> => import('../neighbors/space.js');

/**
 * The representation of centers in a kernel's feature space. `widthShare` gives the share of all pairs of rows that
 * lie within twice the default σ.
 */
export function kernelRepresentation<Options extends KernelOptions>(
  widthShare: (options: Options, rows: number) => number = () => 0.5,
): AlternatingRepresentation<Options> {
  return {
    inputFormat: ({ kernel }) => ({
      keepsOrigin: kernel === 'polynomial' || kernel === 'precomputed',
      ...(kernel === 'precomputed' && { square: true, check: checkSquare }),
    }),
    async open(context) {
      const { totalWeight, unitWeight } = context.data.dataset;
      const options = context.settings as Settings & Options;
      if (options.kernel === 'neighbors') {
        const { openNeighborSpace } = await loadNeighbors();
        return openNeighborSpace(context, options.neighbors);
      }
      const { openFeatureSpace } = await import('../feature-space/space.js');
      return openFeatureSpace(context, options, widthShare(options, totalWeight / unitWeight));
    },
    async labeller(model, ...rest) {
      const { openLabeller } = await (model.state.graph ? loadNeighbors() : import('./labeller.js'));
      return openLabeller(model, ...rest);
    },
    reorder,
    lengthOf: (squared, { frame, state }, options) =>
      Math.sqrt(squared * squaredUnitOf(options, frame.unit, state.expansion?.kernel)),
    parseState,
    check: checkState,
  };
}
