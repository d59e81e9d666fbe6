/** The kernels that take the rows' distances, and pool them. Every tiled pass begins with these. */

import type { Recipe } from '../../engine/passes.js';
import type { Constants } from './compose.js';
import type { Kernel, PassPlan } from './pass.js';
import { isByLabel } from './sweep-form.js';

export function ruleFiles({ rule }: Recipe): string[] {
  return ['parts/share', `membership/${rule.name}`];
}

/** The files and constants of a kernel whose invocations take distances, and keep them in registers. */
export function inRegisters({ recipe, tiles }: PassPlan): { files: string[]; constants: Constants } {
  return {
    files: [`distance/${recipe.distance}`, ...(tiles.byProducts ? ['parts/by-products'] : [])],
    constants: {
      DISTANCES_FROM: tiles.byProducts ? 'distancesByProducts' : 'distances',
      IN_REGISTERS: true,
      SEEN: 4 * tiles.distanceQuads,
    },
  };
}

/** The constants of a kernel in which so many invocations share the clusters of a row. */
export function inStrands({ shape }: PassPlan, strands: number): Constants {
  return { IN_REGISTERS: false, STRANDS: strands, SEEN: Math.ceil(shape.clusters / strands) };
}

/** `poolFiles` fill the holes `pooled` and `merged`. */
export function poolingKernels(setup: PassPlan, poolFiles: readonly string[]): Kernel[] {
  const { recipe, tiles } = setup;
  const { files, constants } = inRegisters(setup);
  const distances: Kernel = setup.distances ?? {
    files: ['distances', ...files, ...poolFiles],
    constants: { ...constants, KEEPS_DISTANCES: !isByLabel(recipe) },
    workgroups: ({ parts, blocks }) => [parts, blocks],
  };
  const isPooled = (parts: number): boolean => tiles.poolVectors === 0 || (tiles.poolsTiles && parts === 1);
  const pool: Kernel = {
    files: ['pool', ...poolFiles],
    constants: inStrands(setup, tiles.strands),
    workgroups: ({ parts, blocks }) => [tiles.strands, isPooled(parts) ? 0 : blocks],
  };
  return [distances, pool];
}
