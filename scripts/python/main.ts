/** Writes the generated parts of the Python package: its engine and its estimators. It needs a build before it. */

import { writeFileSync } from 'node:fs';
import { catalog } from '../../src/cli/serve/catalog.js';
import { bundleEngine } from './engine.js';
import { estimatorsModule } from './estimators.js';

const PACKAGE = 'python/src/softmeans';

await bundleEngine(`${PACKAGE}/_engine`);
writeFileSync(`${PACKAGE}/_estimators.py`, estimatorsModule(catalog().algorithms));
