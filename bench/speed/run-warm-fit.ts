/** The median time of some default fits, and of predictions, in one process. */
import { loadPackage, readTask } from './measured.js';
import type { Timing } from './python.js';
import { median } from './workloads.js';

const { matrix, init, checkedIterations: repeats } = readTask();
const { fcm } = await loadPackage();

async function seconds(call: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const began = performance.now();
    await call();
    times.push((performance.now() - began) / 1000);
  }
  return median(times);
}

const options = { clusters: init.length };
const model = await fcm(matrix, options);
const timing: Timing = {
  fit: await seconds(() => fcm(matrix, options)),
  predict: await seconds(() => model.predict(matrix, { top: 0 })),
  objective: model.objective,
};
console.log(JSON.stringify(timing));
