/** The built command line with these arguments. Prints its `--json` result, with the time and the peak of the process. */
import { peakBytes } from './measured.js';

const write = process.stdout.write.bind(process.stdout);
let printed = '';
process.stdout.write = (text: string): boolean => {
  printed += text;
  return true;
};
process.argv.push('--json');
const began = performance.now();
await import(new URL('../../dist/node/cli.js', import.meta.url).href);
write(
  `${JSON.stringify({ ...JSON.parse(printed), seconds: (performance.now() - began) / 1000, wholeBytes: peakBytes() })}\n`,
);
