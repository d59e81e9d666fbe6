/**
 * A distributed fit, from the JSON of its arguments. It prints a line for each iteration, and then the model's centers.
 */
const { fit }: typeof import('../../src/distributed/index.js') = await import(
  new URL('../../dist/node/distributed.js', import.meta.url).href
);

const [algorithm, shards, options] = JSON.parse(process.argv[2]);
const onProgress = ({ iteration }: { iteration: number }): void =>
  console.log(`iteration ${iteration} at ${performance.now()}`);
console.log(JSON.stringify((await fit(algorithm, shards, { ...options, onProgress })).centers));
