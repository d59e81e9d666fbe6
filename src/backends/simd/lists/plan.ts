/** What the kernels of a pass over short lists are told, and the memory that they are given for it. */

import { aligned, reserve } from '../memory.js';
import type { ListFunctions, ListKernel } from './kernel.js';

/** The fields of `Plan` in kernels/lists/plan.ts, in their order. */
const PLAN_FIELDS = [
  'features',
  'columns',
  'length',
  'nearest',
  'centers',
  'centerCount',
  'panels',
  'panelCount',
  'panelList',
  'codedFeatures',
  'slack',
  'axes',
  'axisCount',
  'axisError',
  'probes',
  'groups',
  'groupStarts',
  'heads',
  'headPanels',
  'headPanelList',
  'offsets',
  'hasCosts',
  'prices',
  'formula',
  'scoreBytes',
  'points',
  'labels',
  'totals',
  'rowWeights',
  'costs',
  'clusters',
  'distances',
  'memberships',
  'weights',
  'sums',
  'codesAt',
  'reducedAt',
  'entriesAt',
  'scoresAt',
  'summaryAt',
  'probedAt',
  'cursorsAt',
  'rowPanelsAt',
] as const;

export type Plan = Record<(typeof PLAN_FIELDS)[number], number>;

/** Hands out the memory after a bank's rows, from its start on. Growing it makes earlier views stale. */
export class Arena {
  readonly kernels: ListFunctions;
  next: number;

  constructor(
    private readonly kernel: ListKernel,
    free: number,
  ) {
    this.kernels = kernel.exports;
    this.next = aligned(free);
  }

  take(bytes: number): number {
    const address = this.next;
    this.next += aligned(bytes);
    reserve(this.kernel.memory, this.next);
    return address;
  }

  view<List>(
    Type: new (buffer: ArrayBufferLike, address: number, length: number) => List,
    address: number,
    length: number,
  ): List {
    return new Type(this.kernel.memory.buffer, address, length);
  }

  /** Takes room for whole numbers or addresses, and writes them. */
  words(values: ArrayLike<number>): number {
    const address = this.take(4 * values.length);
    this.view<Uint32Array>(Uint32Array, address, values.length).set(values);
    return address;
  }

  /** Writes rows of so many features as points, and then so many points of zeros. */
  points(values: Float64Array | Float32Array, features: number, zeros: number = 0): number {
    const stride = this.kernels.pointBytes(features) / 4;
    const rows = values.length / features;
    const address = this.take(4 * (rows + zeros) * stride);
    const target = this.view<Float32Array>(Float32Array, address, (rows + zeros) * stride).fill(0);
    for (let row = 0; row < rows; row++)
      target.set(values.subarray(row * features, (row + 1) * features), row * stride);
    return address;
  }

  /** Writes a plan. The fields that it lacks are 0. */
  plan(plan: Partial<Plan>): number {
    const address = this.words(PLAN_FIELDS.map((field) => plan[field] ?? 0));
    this.view<Float32Array>(Float32Array, address, PLAN_FIELDS.length)[PLAN_FIELDS.indexOf('axisError')] =
      plan.axisError ?? 0;
    return address;
  }
}
