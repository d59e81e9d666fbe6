import { sum } from '../../src/math/arrays.js';
import { loadIo } from './measured.js';
import { median } from './workloads.js';

const { readTable } = await loadIo();
const times: number[] = [];
let total = 0;
for (let turn = 0; turn < 3; turn++) {
  const began = performance.now();
  const data = await readTable(process.argv[2]);
  times.push(performance.now() - began);
  total = 0;
  for await (const chunk of data.chunks()) total += sum(chunk.data);
  data.close();
}
console.log(JSON.stringify({ milliseconds: median(times), sum: total }));
