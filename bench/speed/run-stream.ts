/** Pushes the rows of a workload again and again. Further argument: how many rows in all. */
import { splitIntoChunks } from '../../src/data/matrix.js';
import { loadPackage, readTask } from './measured.js';

const { matrix, rest } = readTask();
const stream = (await loadPackage()).createStream();
const resident: number[] = [];
const began = performance.now();
while (stream.rows < Number(rest[0])) {
  for (const chunk of splitIntoChunks(matrix)) stream.push(chunk);
  resident.push(process.memoryUsage.rss());
}
const seconds = (performance.now() - began) / 1000;
const { labels } = await stream
  .snapshot()
  .predict({ data: matrix.data.subarray(0, 10000 * matrix.cols), rows: 10000, cols: matrix.cols });
console.log(JSON.stringify({ seconds, resident, labels: [...labels] }));
