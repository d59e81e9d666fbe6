import type { Assignment, Prototypes } from '../../engine/passes.js';
import type { Buffers } from './gpu.js';
import { type Kernel, Pass, type PassPlan, type PassSetup, type Slab } from './pass.js';
import { inStrands, poolingKernels, ruleFiles } from './pooling.js';
import type { PassName } from './tiles.js';

export function assignmentOf({ memberships, typicalities }: { memberships?: object; typicalities?: object }): PassName {
  if (typicalities) return 'typicalities';
  return memberships ? 'memberships' : 'labels';
}

export function assignmentKernels(plan: PassPlan): Kernel[] {
  const { strands } = plan.tiles;
  const rule = ruleFiles(plan.recipe);
  const labelling: Kernel = {
    files: ['assign', ...rule],
    constants: inStrands(plan, strands),
    workgroups: (slab) => [strands, slab.blocks],
  };
  return [...poolingKernels(plan, rule), labelling];
}

/** Readies an assignment, with any kernels that follow it. Gives its pass, and the function that queues one slab. */
export async function createAssignment(
  setup: PassSetup,
  buffers: Buffers,
  prototypes: Prototypes,
  after: readonly Kernel[] = [],
): Promise<[Pass, (slab: Slab) => Promise<void>]> {
  const { gpu, recipe, tiles } = setup;
  const pass = await gpu.checked(() => new Pass(setup, buffers, ({ blocks }) => 2 * blocks * tiles.lineBytes));
  const enqueue = await pass.compile([...assignmentKernels(setup), ...after]);
  await pass.load(recipe, prototypes);
  return [pass, enqueue];
}

/** Labels the rows, with one readback for each slab. */
export async function assign(
  setup: PassSetup,
  buffers: Buffers,
  prototypes: Prototypes,
  { labels, totals, memberships, typicalities }: Assignment,
): Promise<void> {
  const { queue, shape, tiles } = setup;
  const [pass, enqueue] = await createAssignment(setup, buffers, prototypes);
  for await (const slab of pass.eachSlab()) {
    await enqueue(slab);
    const lineBytes = slab.blocks * tiles.lineBytes;
    const planeBytes = 4 * shape.quads * lineBytes;
    const sources: [GPUBuffer, number][] = [[pass.results, 2 * lineBytes]];
    if (tiles.keptPlanes > 0) sources.push([pass.tile, tiles.keptPlanes * planeBytes]);
    await queue.read(sources, (bytes) => {
      labels.set(new Int32Array(bytes, 0, slab.rows), slab.first);
      totals?.set(new Float32Array(bytes, lineBytes, slab.rows), slab.first);
      for (const [plane, matrix] of [memberships, typicalities].entries()) {
        if (matrix) copyPlane(new Float32Array(bytes, 2 * lineBytes + plane * planeBytes), slab, setup, matrix);
      }
    });
  }
}

/** Copies a plane from `[block][cluster][row]` to rows × clusters. */
function copyPlane(plane: Float32Array, slab: Slab, setup: PassSetup, into: Float32Array | Float64Array): void {
  const { clusters, quads } = setup.shape;
  const { blockRows } = setup.tiles;
  for (let row = 0; row < slab.rows; row++) {
    const from = Math.floor(row / blockRows) * 4 * quads * blockRows + (row % blockRows);
    const to = (slab.first + row) * clusters;
    for (let cluster = 0; cluster < clusters; cluster++) into[to + cluster] = plane[from + cluster * blockRows];
  }
}
