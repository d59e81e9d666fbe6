import type { Prototypes, Recipe, Sums } from '../../engine/passes.js';
import { FLOAT_BYTES, type Shape, sumFloats, unpackSums } from '../layout.js';
import type { Buffers } from './gpu.js';
import { type LoopKernel, loopKernel } from './loop-kernels.js';
import { type Kernel, Pass, type PassSetup } from './pass.js';
import { sweepKernels, totalsKernel } from './sweep-kernels.js';
import type { Sharing } from './tiles.js';

export interface Sweep {
  pass: Pass;
  /** Queues one sweep at the prototypes that are on the device. Its sums stay there. */
  enqueue(): Promise<void>;
  run(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
}

/** What a sweep adds to those of its recipe. */
export interface MoreSums {
  /** How many of the shape's moments are the recipe's. `kernels` sums the others. */
  moments: number;
  kernels: Kernel[];
}

export async function createSweep(
  setup: PassSetup,
  buffers: Buffers,
  more: MoreSums = { moments: setup.shape.moments, kernels: [] },
): Promise<Sweep> {
  const { gpu, queue, shape, tiles } = setup;
  const partialBytes = ({ groups, tallyGroups }: Sharing): number =>
    4 * shape.quads * (groups * shape.moments + tallyGroups * shape.tallies) * FLOAT_BYTES;
  const pass = await gpu.checked(() => new Pass(setup, buffers, partialBytes));
  const totals = totalsKernel(setup, () => [{ buffer: pass.totals }]);
  const lengths: LoopKernel = {
    files: ['center-lengths'],
    workgroups: [Math.ceil(shape.quads / tiles.lanes)],
    scratch: [],
  };
  const [enqueueSlab, ...first] = await Promise.all([
    pass.compile([...sweepKernels(setup, more.moments), ...more.kernels, totals]),
    ...(tiles.byProducts ? [loopKernel(pass, buffers, lengths)] : []),
  ]);
  const enqueue = async (): Promise<void> => {
    await queue.add(first, 0);
    for await (const slab of pass.eachSlab()) await enqueueSlab(slab);
  };
  return {
    pass,
    enqueue,
    async run(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
      await pass.load(recipe, prototypes);
      await enqueue();
      return queue.read([[pass.totals, pass.totals.size]], (bytes) => sumsOf(bytes, shape));
    },
  };
}

/** The totals of a sweep, whose rounding errors follow them. */
export function sumsOf(totals: ArrayBuffer, shape: Shape): Sums {
  const pairs = new Float32Array(totals);
  const floats = sumFloats(shape);
  return unpackSums(
    new Float64Array(floats).map((_, at) => pairs[at] + pairs[floats + at]),
    shape,
  );
}
