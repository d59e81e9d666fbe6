/** The jobs whose pipelines are compiled. Each is large enough to fill a GPU, since no row is really there. */

import { RULES, type RuleName } from '../../src/engine/parts.js';
import { euclidean, type Recipe, type Rule } from '../../src/engine/passes.js';
import { kernelPasses, listPasses, otherPasses, pairPasses, sparsePasses } from './other-jobs.js';
import { type Job, labelling, type Size, setUp, sweep, updates } from './passes.js';

export interface Workload {
  title: string;
  /** Rows × features × clusters. */
  size: Size;
  job: Job;
}

/** A sweep that is printed in full, and whose bytes are counted. */
export interface Headline extends Workload {
  rule: Rule;
  /** The most bytes for each row, as a multiple of the row's own. */
  mostBytes?: number;
}

const SHAPES: readonly [title: string, size: Size, mostBytes?: number][] = [
  ['pixels', [1e6, 4, 8], 1],
  ['photo', [12e6, 3, 16], 2.5],
  ['table', [2e6, 32, 16], 2.5],
  ['Fashion-MNIST', [60000, 784, 10]],
  ['embeddings', [200000, 384, 256]],
  ['an index', [1e6, 1536, 1024]],
];
const USUAL_RULES: readonly Rule[] = [{ name: 'hard' }, { name: 'fuzzy', m: 2 }, { name: 'fuzzy', m: 1.3 }];

function titleOf({ name, m }: Rule): string {
  return m ? `${name}, m = ${m}` : name;
}

export const HEADLINES: readonly Headline[] = SHAPES.flatMap(([title, size, mostBytes]) =>
  USUAL_RULES.map((rule) => ({
    title: `${title}, ${titleOf(rule)}`,
    size,
    job: sweep(euclidean(rule)),
    rule,
    mostBytes,
  })),
);

const FUZZY: Rule = { name: 'fuzzy', m: 1.3 };
const BANDED: Rule = { name: 'banded' };

/** The recipes with another distance, and the features that each is tried with. */
const RECIPES: readonly [Recipe, features: number[]][] = [
  [{ distance: 'partial', rule: FUZZY, sums: 'filled' }, [3, 384]],
  [{ distance: 'kl', rule: FUZZY, sums: 'means' }, [3, 384]],
  [{ distance: 'weighted', rule: { name: 'fcs', m: 1.3 }, sums: 'variances' }, [3, 384]],
  [{ distance: 'mahalanobis', rule: FUZZY, sums: 'covariances' }, [3, 32]],
  [{ distance: 'mahalanobis', rule: { name: 'entropy' }, sums: 'covariances' }, [3, 32]],
  [{ distance: 'gaussian', rule: { name: 'anchored', m: 1.3 }, sums: 'gaussians' }, [3, 384]],
  [{ distance: 'categorical', rule: FUZZY, sums: 'counts' }, [3, 32]],
  [{ distance: 'ellipse', rule: BANDED, sums: 'matches' }, [2]],
  [{ distance: 'polyline', rule: BANDED, sums: 'matches', pieces: 10 }, [2]],
  [{ distance: 'quadric', rule: BANDED, sums: 'monomials' }, [2, 3]],
];

/** With `isWide`, each recipe takes a grid of shapes, which is for tuning. Otherwise it takes the hardest few. */
export function otherWorkloads(isWide: boolean): Workload[] {
  const workloads: Workload[] = [];
  const add = (title: string, job: Job, features: readonly number[], clusters: readonly number[]): void => {
    for (const width of features)
      for (const count of clusters) workloads.push({ title, size: [2 ** 20, width, count], job });
  };
  const counts = isWide ? [2, 4, 8, 12, 16, 24, 64, 1024] : [2, 16, 1024];
  for (const rule of USUAL_RULES) {
    add(titleOf(rule), sweep(euclidean(rule)), [3, 1536], counts);
    add(`labels, ${titleOf(rule)}`, labelling(euclidean(rule)), [3, 1536], [2, 1024]);
  }
  for (const name of Object.keys(RULES) as RuleName[]) {
    for (const m of isWide ? [2, 1.3] : [1.3]) {
      const recipe = euclidean({ name, m, eta: m });
      if (isWide) add(titleOf(recipe.rule), sweep(recipe), [2, 4, 6, 10, 14, 32, 64, 384], counts);
      else add(titleOf(recipe.rule), sweep(recipe), [32], [8, 12, 16, 1024]);
      add(`labels, ${titleOf(recipe.rule)}`, labelling(recipe), [32], [1024]);
    }
  }
  for (const [recipe, features] of RECIPES)
    add(`${recipe.distance} ${recipe.sums}`, sweep(recipe), features, isWide ? counts : [4, 256]);
  for (const [, size] of SHAPES.slice(1)) workloads.push({ title: 'set-up', size, job: setUp });
  add('updates', updates, [32], [256]);
  add('kernels', kernelPasses, [3, 32], [16]);
  workloads.push({ title: 'short lists', size: [2 ** 16, 384, 4096], job: listPasses });
  workloads.push({ title: 'pairs', size: [1024, 129, 1024], job: pairPasses });
  workloads.push({ title: 'sparse rows', size: [2 ** 16, 100000, 100], job: sparsePasses });
  add('others', otherPasses, [8], [1024]);
  return workloads;
}
