/** Euclidean passes on WebGL2, for browsers without WebGPU. Only sums and results leave the GPU. */

import type { Dataset } from '../../data/dataset.js';
import { MISSING } from '../../data/frame.js';
import { inPieces } from '../../data/subsets.js';
import { RULES, SUMS } from '../../engine/parts.js';
import {
  type Assignment,
  constantsOf,
  NO_DISTANCE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  SCALARS,
  type Sums,
} from '../../engine/passes.js';
import { F32_EPSILON, type Session, type SessionRequest } from '../../engine/session.js';
import { DeviceError } from '../../errors.js';
import type { Texture } from '../../platform/gpu-js-types.js';
import { packPoints } from '../kernel-layout.js';
import { type Argument, type Grid, openPrograms, type Programs } from './context.js';
import { RULE_SOURCES, type RuleSource } from './rules.js';
import { LANES, putRows, runsFor, type Slab, squaredDistances, upload } from './slabs.js';

const REDUCTIONS: Record<ReductionName, string> = {
  within: 'if (D < scalars[1][i]) { total += scalars[0][i]; }',
  nearest: 'total = Math.min(total, D);',
  denser: 'if (scalars[0][i] > weight) { total = Math.min(total, D); }',
  lengths: 'total += scalars[0][i] * Math.sqrt(D);',
};

export async function open({ dataset, clusters, tuning }: SessionRequest): Promise<Session> {
  const programs = await openPrograms();
  const { features } = dataset;
  const runs = runsFor(
    dataset.rows,
    Math.max(LANES * Math.max(features + 1, clusters), features * clusters),
    tuning.shardBytes,
  );
  const height = LANES * runs;
  const slabs: Slab[] = [];
  try {
    for await (const piece of inPieces(dataset, height)) {
      const { first, rows, weights } = piece;
      // The last column has the weights. The rows past the end have none.
      const packed = new Float32Array(height * (features + 1));
      packPoints(piece, 0, height, packed);
      packed.set(weights, features * height);
      if (dataset.hasMissing) packed.set(packed.map((value) => (Number.isNaN(value) ? MISSING : value)));
      slabs.push({ first, rows, texture: upload(programs, packed, runs) });
    }
  } catch (error) {
    programs.close();
    throw error;
  }
  return new GpuJsSession(programs, dataset, slabs, runs);
}

function sourceOf({ distance, rule, sums }: Recipe): RuleSource {
  const source = RULE_SOURCES[rule.name];
  if (source && distance === 'partial') return source;
  if (source && distance === 'euclidean' && ['means', 'variances', 'covariances'].includes(sums)) return source;
  throw new DeviceError(
    'unsupported',
    `gpujs has only the Euclidean distance, and this needs '${distance}'.`,
    "Use the 'simd' back end.",
  );
}

/** A bound between the working values and `MISSING`, in a form that gpu.js reads as a float. */
const FARTHEST = `${MISSING / 2}.5`;

function partialDistances(features: number): string {
  return `let total = 0; let present = 0;
    for (let j = 0; j < ${features}; j++) {
      const value = rows[j][y][x];
      if (value < ${FARTHEST}) { const difference = value - points[z][j]; total += difference * difference; present += 1; }
    }
    return total * ${features} / Math.max(present, 1);`;
}

function scalarsOf({ clusters, scalars }: Prototypes): Grid {
  const values = new Float32Array(SCALARS * clusters);
  for (const [k, own] of scalars.entries()) values.set(own, k * clusters);
  return { values, size: [clusters, SCALARS] };
}

/** What a row's weight is multiplied by in a band of the moments, for the feature x and the cluster y. */
function factorOf({ sums }: Recipe, features: number): string {
  if (sums === 'means') return 'const factor = rows[x][z][lane];';
  if (sums === 'filled') return `let factor = rows[x][z][lane]; if (factor > ${FARTHEST}) { factor = points[y][x]; }`;
  return `let factor = rows[x][z][lane] - points[y][x]; let other = band - 1 + x;
    if (other >= ${features}) { other -= ${features}; }
    if (band > 0) { factor *= rows[other][z][lane] - points[y][other]; }`;
}

/** The rule for one row and cluster. */
function shareAt({ share }: RuleSource, cluster: string, run: string, lane: string): string {
  return `const D = distances[${cluster}][${run}][${lane}]; const scalar = scalars[0][${cluster}];
    const nearest = pooled[0][${run}][${lane}]; const total = pooled[1][${run}][${lane}];
    let u = 0; let t = 0; let w = 0; let term0 = 0; let term1 = 0; let term2 = 0; let term3 = 0;
    ${share.replace(/\bcluster\b/g, cluster)}`;
}

class GpuJsSession implements Session {
  readonly backend: 'gpujs' = 'gpujs';
  readonly epsilon: number = F32_EPSILON;

  constructor(
    private readonly programs: Programs,
    private readonly dataset: Dataset,
    private readonly slabs: readonly Slab[],
    private readonly runs: number,
  ) {}

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const { programs, runs } = this;
    const { features } = this.dataset;
    const { clusters } = prototypes;
    const source = sourceOf(recipe);
    const width = SUMS[recipe.sums].moments(this.dataset);
    const terms = ['w', 'w * D', 'term0', 'term1', 'term2', 'term3'].slice(0, RULES[recipe.rule.name].tallies);
    const tallies = new Float64Array(terms.length * clusters);
    const moments = new Float64Array(clusters * width);
    const overLanes = (body: string): string =>
      `let sum = 0; for (let lane = 0; lane < ${LANES}; lane++) {${body}} return sum;`;
    const addRuns = (size: number[], parts: Texture, into: Float64Array): void => {
      const body = `let sum = 0; for (let run = 0; run < ${runs}; run++) { sum += parts[run][y][x]; } return sum;`;
      for (const [at, value] of programs.read([...size, 1], { parts }, body).entries()) into[at] += value;
      programs.release(parts);
    };
    await this.eachSlab(recipe, prototypes, ({ texture: rows }, given) => {
      const picks = terms.map((term, k) => `if (y === ${k}) { sum += weight * (${term}); }`).join('');
      const tally = overLanes(
        `const weight = rows[${features}][z][lane]; if (weight > 0) { ${shareAt(source, 'x', 'z', 'lane')} ${picks} }`,
      );
      addRuns(
        [clusters, terms.length],
        programs.draw([clusters, terms.length, runs], { ...given, rows }, tally),
        tallies,
      );
      const weights = programs.draw(
        [LANES, runs, clusters],
        { ...given, rows },
        `${shareAt(source, 'z', 'y', 'x')} return w * rows[${features}][y][x];`,
      );
      for (let band = 0; band < width / features; band++) {
        const moment = overLanes(`${factorOf(recipe, features)} sum += weights[y][z][lane] * factor;`);
        const sums = new Float64Array(clusters * features);
        addRuns(
          [features, clusters],
          programs.draw([features, clusters, runs], { weights, rows, points: given.points, band }, moment),
          sums,
        );
        for (const [at, sum] of sums.entries())
          moments[Math.floor(at / features) * width + band * features + (at % features)] += sum;
      }
      programs.release(weights);
    });
    return { tallies: terms.map((_, k) => tallies.slice(k * clusters, (k + 1) * clusters)), moments };
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    const { clusters } = prototypes;
    const source = sourceOf(recipe);
    const overClusters = `let best = -1; let label = 0; let sum = 0;
      for (let k = 0; k < ${clusters}; k++) { ${shareAt(source, 'k', 'y', 'x')} sum += t; if (u > best) { best = u; label = k; } }`;
    const outputs = [
      [into.labels, 1, `${overClusters} return label;`],
      [into.totals, 1, `${overClusters} return sum;`],
      [into.memberships, clusters, `${shareAt(source, 'z', 'y', 'x')} return u;`],
      [into.typicalities, clusters, `${shareAt(source, 'z', 'y', 'x')} return t;`],
    ] as const;
    return this.eachSlab(recipe, prototypes, (slab, given) => {
      for (const [array, columns, body] of outputs)
        if (array) putRows(this.programs.read([LANES, this.runs, columns], given, body), columns, slab, array);
    });
  }

  searchLists(): Promise<void> {
    return Promise.reject(
      new DeviceError('unsupported', 'gpujs has no short lists of centers.', "Use the 'simd' back end."),
    );
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<Float32Array> {
    const { rows, features, checkCancelled } = this.dataset;
    const results = new Float32Array(rows);
    const body = `let total = start; const weight = rows[${features}][y][x];
      for (let i = 0; i < ${targets.clusters}; i++) {
        let D = 0;
        for (let j = 0; j < ${features}; j++) { const difference = rows[j][y][x] - points[i][j]; D += difference * difference; }
        ${REDUCTIONS[reduction]}
      }
      return total;`;
    const given = {
      points: this.pointsOf(targets),
      scalars: scalarsOf(targets),
      start: reduction === 'denser' || reduction === 'nearest' ? NO_DISTANCE : 0,
    };
    for (const slab of this.slabs) {
      putRows(this.programs.read([LANES, this.runs, 1], { ...given, rows: slab.texture }, body), 1, slab, results);
      await checkCancelled();
    }
    return results;
  }

  async close(): Promise<void> {
    this.programs.close();
  }

  private pointsOf({ centers, clusters }: Prototypes): Grid {
    return { values: Float32Array.from(centers), size: [this.dataset.features, clusters] };
  }

  /** Gives each slab with all that the rule's second step needs. */
  private async eachSlab(
    recipe: Recipe,
    prototypes: Prototypes,
    use: (slab: Slab, given: Record<string, Argument>) => void,
  ): Promise<void> {
    const { programs, runs, dataset } = this;
    const { clusters } = prototypes;
    const pool = (sourceOf(recipe).pool ?? '')
      .replace(/@\((\w)\)/g, 'distances[$1][y][x]')
      .replaceAll('CLUSTERS', String(clusters));
    const constants = { ...constantsOf(recipe.rule), scalars: scalarsOf(prototypes) };
    const points = this.pointsOf(prototypes);
    for (const slab of this.slabs) {
      const distances = programs.draw(
        [LANES, runs, clusters],
        { rows: slab.texture, points },
        recipe.distance === 'partial'
          ? partialDistances(dataset.features)
          : `${squaredDistances(dataset.features)} return total;`,
      );
      const pooled = programs.draw(
        [LANES, runs, 2],
        { ...constants, distances },
        `let nearest = 0; let total = 0; ${pool} if (z === 0) { return nearest; } return total;`,
      );
      use(slab, { ...constants, points, distances, pooled });
      programs.release(distances, pooled);
      await dataset.checkCancelled();
    }
  }
}
