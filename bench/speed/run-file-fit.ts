/** A whole fit from a file, as the command line does it. Arguments: the file, and the memory limit. */
import { loadIo, loadPackage, peakBytes } from './measured.js';

const [file, memoryLimit] = process.argv.slice(2);
const { fcm } = await loadPackage();
const { readTable } = await loadIo();
const began = performance.now();
const data = await readTable(file, { memoryLimit });
const { centers } = await fcm(data, { clusters: 8, m: 1.3, tolerance: 0, maxIterations: 20, memoryLimit });
console.log(
  JSON.stringify({ milliseconds: performance.now() - began, wholeBytes: peakBytes(), centers: centers.flat() }),
);
