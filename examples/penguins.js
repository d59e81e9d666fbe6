// Clusters the Palmer penguins with the command line. Further arguments are passed on: npm start -- --clusters 4
// Data: Horst, Hill and Gorman (2020), collected at Palmer Station LTER; CC0, by way of vega-datasets.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';

const penguins = JSON.parse(
  readFileSync(new URL('../data/penguins.json', import.meta.resolve('vega-datasets')), 'utf8'),
);
const cli = fileURLToPath(new URL('../dist/node/cli.js', import.meta.url));
const words = ['fit', '-', '--clusters', '3', '--scale', 'zscore', '--truth', 'Species', ...process.argv.slice(2)];

console.error(`softmeans ${words.join(' ')} < penguins.csv\n`);
const input = Papa.unparse(penguins);
process.exitCode =
  spawnSync(process.execPath, [cli, ...words], { input, stdio: ['pipe', 'inherit', 'inherit'] }).status ?? 1;
