/** A whole fit of k-medoids in a fresh process. */
import { loadPackage, peakBytes, readTask } from './measured.js';

const { matrix, init, rest } = readTask();
const { kmedoids } = await loadPackage();
const began = performance.now();
const { objective, labels } = await kmedoids(matrix, { clusters: init.length, ...JSON.parse(rest[0]) });
const seconds = (performance.now() - began) / 1000;
console.log(JSON.stringify({ seconds, loss: objective, bytes: peakBytes(), labels: [...labels.subarray(0, 1000)] }));
