/** npm run bench [-- SECTION…]. A wrong result fails the run; a missed target is printed as missed. */

import { answer } from './answer.js';
import { type Bench, openBench } from './bench.js';
import { categorical } from './categorical.js';
import { density } from './density.js';
import { distributed } from './distributed.js';
import { families } from './families.js';
import { fits, gpuFits } from './fits.js';
import { iterations } from './iterations.js';
import { kernel, neighbors } from './kernel.js';
import { loading } from './loading.js';
import { manyClusters } from './many-clusters.js';
import { medoids } from './medoids.js';
import { mixture } from './mixture.js';
import { outOfCore } from './out-of-core.js';
import { output } from './output.js';
import { python } from './python.js';
import { shaders } from './shaders.js';
import { segmenting, shapes } from './shapes.js';
import { silhouette } from './silhouette.js';
import { sizeLimits } from './size-limits.js';
import { sizes } from './sizes.js';
import { sparse } from './sparse.js';
import { streaming } from './streaming.js';
import { variants } from './variants.js';
import { vectors } from './vectors.js';

const SECTIONS: Record<string, (bench: Bench) => Promise<void>> = {
  fits,
  'gpu-fits': gpuFits,
  many: manyClusters,
  limits: sizeLimits,
  iterations,
  shaders,
  families,
  answer,
  sizes,
  silhouette,
  kernel,
  neighbors,
  mixture,
  categorical,
  medoids,
  sparse,
  density,
  streaming,
  shapes,
  segmenting,
  distributed,
  variants,
  loading,
  vectors,
  output,
  python,
  'out-of-core': outOfCore,
};

const chosen: string[] = process.argv.slice(2);
if (!chosen.every((name) => name in SECTIONS)) {
  console.error(`Usage: npm run bench -- [${Object.keys(SECTIONS).join('|')}…]`);
  process.exit(2);
}
const bench: Bench = openBench();
for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) await SECTIONS[name](bench);
