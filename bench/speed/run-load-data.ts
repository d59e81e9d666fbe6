/** Times a file's way to a back end, in a fresh process. */
import { sum } from '../../src/math/arrays.js';
import { loadIo, loadPackage, peakBytes } from './measured.js';

const { readTable } = await loadIo();
const { loadData } = await loadPackage();
const [file, limit] = process.argv.slice(2);
const options = { memoryLimit: limit || undefined };
const began = performance.now();
const data = await readTable(file, options);
const loaded = await loadData(data, options);
const milliseconds = performance.now() - began;
let total = 0;
for await (const chunk of data.chunks()) total += sum(chunk.data);
await loaded.close();
data.close();
console.log(JSON.stringify({ milliseconds, sum: total, peak: peakBytes() }));
