/** A whole default fit of sparse rows in a fresh process. */
import { loadPackage, peakBytes } from './measured.js';
import { readDocuments } from './sparse-rows.js';

const [file, rows, cols, clusters, algorithm] = process.argv.slice(2);
const matrix = readDocuments(file, Number(rows), Number(cols));
const { fit } = await loadPackage();
const began = performance.now();
const model = await fit(algorithm as 'fcm', matrix, { clusters: Number(clusters), backend: 'simd' });
const seconds = (performance.now() - began) / 1000;
const bytes = peakBytes();

const { indptr, indices, data } = matrix;
const lengths = model.centers.map((center) => center.reduce((total, value) => total + value * value, 0));
let sse = 0;
for (const [row, label] of model.labels.entries()) {
  sse += lengths[label];
  for (let at = indptr[row]; at < indptr[row + 1]; at++)
    sse += data[at] * (data[at] - 2 * model.centers[label][indices[at]]);
}
const { objective, iterations, labels } = model;
const warnings = model.warnings.map(({ code }) => code);
console.log(
  JSON.stringify({ seconds, bytes, sse, objective, iterations, warnings, cells: data.length, labels: [...labels] }),
);
