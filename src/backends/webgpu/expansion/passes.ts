import type { Expansion, ExpansionPasses, ExpansionPlan, ExpansionRows } from '../../../engine/expansion.js';
import type { Operands } from '../../../engine/kernel-product.js';
import type { Loop, LoopPlan } from '../../../engine/loop.js';
import type { Assignment, Prototypes, Recipe, Sums } from '../../../engine/passes.js';
import { DeviceError } from '../../../errors.js';
import { assign, assignmentOf } from '../assign.js';
import { Buffers } from '../gpu.js';
import { MOST_TURNS } from '../limits.js';
import type { Stage } from '../product.js';
import { profileOf } from '../profiles.js';
import { type LoadedRows, loadRows, loadTargets, type Place, setUpPass, withSlabProducts } from './rows.js';
import { createExpansionSweep, type ExpansionSweep } from './sweep.js';

/** Gives null for work past a limit of the device. The host then runs the rule, on a piece of products at a time. */
function unlessTooLarge(error: unknown): null {
  if (error instanceof DeviceError && error.code === 'over-limit') return null;
  throw error;
}

/** The passes of a feature space on the device, which keeps the fit's rows and the latest buffers. */
export class DevicePasses implements ExpansionPasses {
  private readonly rowBuffers: Buffers;
  private readonly sweepBuffers: Buffers;
  private readonly loopBuffers: Buffers;
  private rows: LoadedRows | undefined;
  private latest: { key: unknown[]; sweep: ExpansionSweep | null } | undefined;

  constructor(
    private readonly place: Place,
    private readonly stageOf: (operands: Operands, columns: number) => Promise<Stage>,
  ) {
    this.rowBuffers = new Buffers(place.gpu);
    this.sweepBuffers = new Buffers(place.gpu);
    this.loopBuffers = new Buffers(place.gpu);
  }

  async sweep(plan: ExpansionPlan, recipe: Recipe, prototypes: Prototypes): Promise<Sums | null> {
    return (await this.sweepFor(plan, recipe, prototypes.clusters))?.run(recipe, prototypes) ?? null;
  }

  async loop(plan: ExpansionPlan, loop: LoopPlan): Promise<Loop | null> {
    const stages = 'shaders' in loop.update && loop.update.shaders;
    if (!stages) return null;
    this.loopBuffers.destroy();
    return (await this.sweepFor(plan, loop.recipe, loop.start.clusters))?.loop(this.loopBuffers, stages, loop) ?? null;
  }

  async assign(
    { kernel, basis, terms, norms }: Expansion,
    of: ExpansionRows,
    recipe: Recipe,
    scalars: Float64Array[],
    into: Assignment,
  ): Promise<boolean> {
    const { place } = this;
    const buffers = new Buffers(place.gpu);
    let rows = this.rows?.of.dataset === of.dataset ? this.rows : undefined;
    try {
      rows ??= await loadRows(place, buffers, of);
      const clusters = norms.length;
      const targets = await loadTargets(place.gpu, buffers, kernel.name === 'precomputed' ? null : basis, terms);
      const plain = setUpPass(place, rows, assignmentOf(into), recipe, { clusters, coefficients: 0, moments: 0 });
      const setup = await withSlabProducts(place, plain, buffers, rows, kernel, targets);
      const centers = new Float64Array(clusters * of.dataset.features);
      await assign(setup, buffers, { clusters, centers, geometry: norms, scalars }, into);
      return true;
    } catch (error) {
      return unlessTooLarge(error) ?? false;
    } finally {
      if (rows !== this.rows) rows?.shards.close();
      buffers.destroy();
    }
  }

  close(): void {
    for (const buffers of [this.rowBuffers, this.sweepBuffers, this.loopBuffers]) buffers.destroy();
    this.rows?.shards.close();
    this.rows = undefined;
    this.latest = undefined;
  }

  private async sweepFor(plan: ExpansionPlan, recipe: Recipe, clusters: number): Promise<ExpansionSweep | null> {
    const { place } = this;
    if (plan.projection?.landmarks === 0) return null;
    // One workgroup adds up a center's length.
    if (plan.operands.targets.rows > MOST_TURNS * profileOf(place.gpu, place.request.tuning).lanes) return null;
    const stage = plan.projection ? undefined : await this.stageOf(plan.operands, clusters);
    const key = [plan, stage, JSON.stringify(recipe), clusters];
    if (this.latest?.key.every((part, at) => part === key[at])) return this.latest.sweep;
    if (this.rows?.of !== plan.rows) this.close();
    this.latest = undefined;
    this.sweepBuffers.destroy();
    const create = async (): Promise<ExpansionSweep> => {
      this.rows ??= await loadRows(place, this.rowBuffers, plan.rows);
      return createExpansionSweep(place, this.sweepBuffers, plan, this.rows, stage, recipe, clusters);
    };
    this.latest = { key, sweep: await create().catch(unlessTooLarge) };
    return this.latest.sweep;
  }
}
