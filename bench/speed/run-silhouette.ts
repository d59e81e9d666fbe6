/**
 * The exact silhouette of a k-means partition, and that of a sample, which checks it. Further argument: the back end.
 */
import { loadPackage, peakBytes, readTask } from './measured.js';

const { matrix, init, checkedIterations, rest } = readTask();
const { kmeans, validity } = await loadPackage();
const model = await kmeans(matrix, { init, maxIterations: checkedIterations });
const began = performance.now();
const backend = rest[0] as 'simd';
const exact = await validity(model, matrix, { indices: ['silhouette'], sampleSize: matrix.rows, backend });
const milliseconds = performance.now() - began;
const wholeBytes = peakBytes();
const sampled = await validity(model, matrix, { indices: ['silhouette'], sampleSize: 5000, backend: 'reference' });
console.log(JSON.stringify({ milliseconds, wholeBytes, exact: exact.silhouette, sampled: sampled.silhouette }));
