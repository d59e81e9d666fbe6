import { kmeansGenerator } from 'ml-kmeans';
import type { Measurement } from './contender.js';
import { peakBytes, readTask } from './measured.js';
import { firstRows, median } from './workloads.js';

const { matrix, init, checkedIterations } = readTask();
const rows = firstRows(matrix, matrix.rows);
const before = process.memoryUsage.rss();
const times: number[] = [];
let centers: number[] = [];
let began = performance.now();
for (const step of kmeansGenerator(rows, init.length, { initialization: init, maxIterations: 2 * checkedIterations })) {
  if (times.push(performance.now() - began) === checkedIterations) centers = step.centroids.flat();
  began = performance.now();
}
const measurement: Measurement = { milliseconds: median(times), extraBytes: peakBytes() - before, centers };
console.log(JSON.stringify(measurement));
