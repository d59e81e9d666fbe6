import type { Dataset } from '../../data/dataset.js';
import {
  type Assignment,
  constantsOf,
  F32_EPSILON,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Session,
  type SessionRequest,
  type Sums,
  type Tuning,
} from '../../engine/passes.js';
import { FLOAT_BYTES, packPrototypes, prototypeFloats, type Shape, shapeOf, sumFloats, unpackSums } from '../layout.js';
import { Crew, threadsFor, WAVE_WORK } from './crew.js';
import type { RowWave } from './kernel.js';
import { aligned, reserve } from './memory.js';
import { loadKernels } from './module.js';
import { loadShards, MOST_BLOCK_TILES, type Shards } from './shards.js';

/** A block is summed in f32 by one thread. Its size depends on the shape alone, so the threads change no bit. */
const BLOCK_WORK = 2 ** 22;
const FEWEST_BLOCK_TILES = 4;
/** From so many on, adding each row to its own cluster alone is the faster. */
const SPARSE_CLUSTERS = 12;
const WAVE_BYTES = 2 ** 24;

/** A finished block: its rows in the data set, and its slot. */
type Collect = (buffer: ArrayBuffer, slot: number, first: number, rows: number) => void;

/** The membership rule costs about as much as this many features. */
function rowWork(features: number, clusters: number): number {
  return (features + 4) * clusters;
}

export async function openSimd(request: SessionRequest): Promise<Session> {
  const { dataset, clusters, tuning } = request;
  const module = await loadKernels();
  const shards = await loadShards(module, request);
  const threads = threadsFor(dataset.rows * rowWork(dataset.features, clusters), request.threads);
  return new SimdSession(dataset, shards, new Crew(module, shards.banks, threads), tuning);
}

function partsOf(
  { distance, rule, sums }: Recipe,
  last: RowWave['parts'][2] = sums,
): Pick<RowWave, 'parts' | 'constants'> {
  return { parts: [distance, rule.name, last], constants: constantsOf(rule) };
}

/** The sums of `winners`, in the usual layout. */
function untransposed(sums: Float64Array, { tallies, moments }: Shape): Float64Array {
  return sums.map((value, at) => {
    const place = (at % (4 * (tallies + moments))) - 4 * tallies;
    return place < 0 || place >= 4 * (moments & ~3) ? value : sums[at + 3 * ((place & 3) - ((place >> 2) & 3))];
  });
}

class SimdSession implements Session {
  readonly backend: 'simd' = 'simd';
  readonly epsilon: number = F32_EPSILON;

  constructor(
    private readonly dataset: Dataset,
    private readonly shards: Shards,
    private readonly crew: Crew,
    private readonly tuning: Tuning,
  ) {}

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const shape = shapeOf(this.dataset, recipe, prototypes.clusters);
    const total = new Float64Array(sumFloats(shape));
    const slotBytes = aligned(total.length * FLOAT_BYTES);
    const sparse =
      recipe.rule.name === 'hard' &&
      recipe.sums === 'means' &&
      shape.clusters >= SPARSE_CLUSTERS &&
      shape.features >= 4;
    await this.run(
      { pass: 'sweep', ...partsOf(recipe, sparse ? 'winners' : recipe.sums), shape, slotBytes, outputs: [0] },
      prototypes,
      (buffer, slot) => {
        const part = new Float32Array(buffer, slot, total.length);
        for (let at = 0; at < total.length; at++) total[at] += part[at];
      },
    );
    return unpackSums(sparse ? untransposed(total, shape) : total, shape);
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    const { labels, totals, memberships, typicalities } = into;
    return this.perRow('assign', recipe, partsOf(recipe), prototypes, [labels, totals, memberships, typicalities]);
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<Float32Array> {
    const results = new Float32Array(this.dataset.rows);
    await this.perRow('pairwise', PAIRWISE, partsOf(PAIRWISE, reduction), targets, [results]);
    return results;
  }

  async close(): Promise<void> {
    await this.crew.dismiss();
    this.shards.close();
  }

  /** Runs a pass whose outputs have one value for each row, or from the third on one for each row and cluster. */
  private perRow(
    pass: RowWave['pass'],
    recipe: Recipe,
    parts: Pick<RowWave, 'parts' | 'constants'>,
    prototypes: Prototypes,
    arrays: readonly (Int32Array | Float32Array | Float64Array | undefined)[],
  ): Promise<void> {
    const shape = shapeOf(this.dataset, recipe, prototypes.clusters);
    const widthOf = (output: number): number => (output < 2 ? 1 : shape.clusters);
    let slotBytes = 0;
    const outputs = arrays.map((array, output) => {
      const offset = slotBytes;
      if (array) slotBytes += this.blockRows(shape) * widthOf(output) * FLOAT_BYTES;
      return array ? offset : null;
    });
    return this.run({ pass, ...parts, shape, slotBytes, outputs }, prototypes, (buffer, slot, first, rows) => {
      for (const [output, array] of arrays.entries()) {
        const View = array instanceof Int32Array ? Int32Array : Float32Array;
        array?.set(new View(buffer, slot + (outputs[output] ?? 0), rows * widthOf(output)), first * widthOf(output));
      }
    });
  }

  private blockRows({ terms, clusters }: Shape): number {
    const { tileRows } = this.shards.banks[0].kernel;
    const tiles = Math.floor((this.tuning.pieceWork ?? BLOCK_WORK) / (tileRows * rowWork(terms, clusters)));
    return tileRows * Math.max(FEWEST_BLOCK_TILES, Math.min(2 ** Math.floor(Math.log2(tiles)), MOST_BLOCK_TILES));
  }

  /** Runs a pass in waves of blocks, and collects the blocks in the order of their rows. */
  private async run(
    task: Pick<RowWave, 'pass' | 'parts' | 'constants' | 'shape' | 'slotBytes' | 'outputs'>,
    prototypes: Prototypes,
    collect: Collect,
  ): Promise<void> {
    const { shape, slotBytes } = task;
    const { threads } = this.crew;
    const blockRows = this.blockRows(shape);
    const each = Math.floor(WAVE_WORK / (blockRows * rowWork(shape.terms, shape.clusters)));
    const waveBlocks = Math.max(threads, Math.min(threads * each, Math.floor(WAVE_BYTES / slotBytes)));
    for await (const { bank, address, first, rows } of this.shards.each()) {
      const { memory, kernel, free } = this.shards.banks[bank];
      const scratch = free + aligned(prototypeFloats(shape) * FLOAT_BYTES);
      const slots = scratch + threads * kernel.scratchBytes(shape);
      reserve(memory, slots + Math.min(waveBlocks, Math.ceil(rows / blockRows)) * slotBytes);
      const { buffer } = memory;
      packPrototypes(prototypes, shape, new Float32Array(buffer, free));
      for (let done = 0; done < rows; done += waveBlocks * blockRows) {
        const waveRows = Math.min(waveBlocks * blockRows, rows - done);
        const blocks = Math.ceil(waveRows / blockRows);
        const addresses = { rows: address + done * shape.columns * FLOAT_BYTES, prototypes: free, scratch, slots };
        await this.crew.run({ ...task, bank, rows: waveRows, blockRows, addresses }, blocks);
        for (let block = 0; block < blocks; block++) {
          const row = block * blockRows;
          collect(buffer, slots + block * slotBytes, first + done + row, Math.min(blockRows, waveRows - row));
        }
        await this.dataset.pulse();
      }
    }
  }
}
