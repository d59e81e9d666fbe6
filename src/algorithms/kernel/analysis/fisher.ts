/**
 * The nonparametric Fisher kernel (Inokuchi 2008, chapter 6), as features whose dot products are that kernel.
 *
 *     f = u / mean(u),  I = mean(f fᵀ),  features = I^(−1/2) f
 */
import type { Category, Data, Matrix } from '../../../data/matrix.js';
import { InputError } from '../../../errors.js';
import { sum } from '../../../math/arrays.js';
import { algorithmOf } from '../../../model/create.js';
import type { Model } from '../../../model/model.js';
import { RUN_OPTIONS, type RunOptions } from '../../../model/options.js';
import { resolveOptions } from '../../../option-spec.js';

/** The options of `fisherFeatures`. */
export interface FisherOptions extends RunOptions {
  /** The rows that the means are taken over. Default: the data. The same basis makes new rows comparable. */
  basis?: Data;
}

/** The share of the largest eigenvalue below which an eigenvalue is only the rounding of f32 memberships. */
const NEGLIGIBLE = 1e-10;

/** The features of the model's Fisher kernel for some rows, as rows × clusters. A skipped row has NaN. */
export async function fisherFeatures(model: Model<Category>, data: Data, options: FisherOptions = {}): Promise<Matrix> {
  algorithmOf(model, 'fisherFeatures');
  const specs = {
    ...RUN_OPTIONS,
    basis: {
      help: 'the rows that the means are taken over',
      expects: 'data',
      accepts: (value: unknown) => typeof value === 'object',
    },
  };
  const { basis } = resolveOptions<FisherOptions>('fisherFeatures', specs, options);
  const { basis: _, ...where } = options;
  const { memberships } = await model.predict(data, where);
  const map = await whitening(basis ? (await model.predict(basis, where)).memberships : memberships);
  const { rows, cols } = memberships;
  const features = new Float64Array(rows * cols);
  for (let row = 0; row < rows; row++) {
    const shares = memberships.data.subarray(row * cols, (row + 1) * cols);
    if (sum(shares) === 0) features.fill(Number.NaN, row * cols, (row + 1) * cols);
    for (let i = 0; i < cols; i++) for (let k = 0; k < cols; k++) features[row * cols + i] += map[i][k] * shares[k];
  }
  return { data: features, rows, cols };
}

/** The matrix that takes memberships to features. Directions in which no row varies are dropped. */
async function whitening({ data, rows, cols }: Matrix): Promise<number[][]> {
  const { EigenvalueDecomposition, Matrix: Dense } = await import('ml-matrix');
  const totals = new Float64Array(cols);
  const products = Array.from(totals, () => new Array<number>(cols).fill(0));
  let counted = 0;
  for (let row = 0; row < rows; row++) {
    const shares = data.subarray(row * cols, (row + 1) * cols);
    if (sum(shares) > 0) counted++;
    for (let i = 0; i < cols; i++) {
      totals[i] += shares[i];
      for (let k = 0; k < cols; k++) products[i][k] += shares[i] * shares[k];
    }
  }
  if (counted === 0) throw new InputError('no-rows', 'The data has no complete row that belongs to a cluster.');
  const factors = Array.from(totals, (total) => (total > 0 ? counted / total : 0));
  const information = new Dense(products).div(counted).mulRowVector(factors).mulColumnVector(factors);
  const { realEigenvalues, eigenvectorMatrix: axes } = new EigenvalueDecomposition(information, {
    assumeSymmetric: true,
  });
  const floor = NEGLIGIBLE * Math.max(...realEigenvalues);
  const roots = realEigenvalues.map((value) => (value > floor ? value ** -0.5 : 0));
  return axes.clone().mulRowVector(roots).mmul(axes.transpose()).mulRowVector(factors).to2DArray();
}
