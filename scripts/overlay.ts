/** Draws docs/shapes.png: a generated picture, and what the command line finds in it. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clutteredPicture } from '../bench/accuracy/pictures.js';
import { encodePng } from '../src/vision/index.js';

const folder: string = mkdtempSync(join(tmpdir(), 'softmeans-'));
writeFileSync(join(folder, 'discs.png'), await encodePng(clutteredPicture(1, 640, 320, 0).image));
execFileSync(process.execPath, [
  'dist/node/cli.js',
  'shapes',
  join(folder, 'discs.png'),
  '--template',
  'circle',
  '--out',
  'docs/shapes.png',
]);
rmSync(folder, { recursive: true });
