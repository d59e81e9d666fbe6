// npm run mutate: breaks each update shader and each rule, and expects the parity tests' own comparison to notice.
// Each break compiles shaders anew, so this is no part of npm test. Run it after adding an update or a rule.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { shaders as rare } from '../src/backends/webgpu/more-shaders.generated.js';
import { shaders as usual } from '../src/backends/webgpu/shaders.generated.js';
import { parityFaults } from './support/compare.js';
import { ADAPTERS, deviceOf, watch } from './support/devices.js';
import { DISTINCT } from './support/distinct.js';
import { CORNERS, NARROW } from './support/parity.js';
import { ROOT } from './support/shell.js';
import { passFaults, SHELL_PASSES } from './support/shell-passes.js';

/** A file, some of its text, and what takes its place. Most take away just what sets the part apart from its neighbours. */
const MUTATIONS = [
  ['update/cluster-weights', '1.0 / (1.0 + gain)', '1.0'],
  ['update/cluster-weights', 'raise(z, p) * ', ''],
  ['update/crisp-kernels', 'eta * outward', 'ZERO'],
  ['update/crisp-kernels', 'between += omega * ', 'between += '],
  ['update/descent', ' / scalars(quad, 0u)', ''],
  ['update/feature-weights', 'given[2] / (1.0 - alpha)', '1.0 / (1.0 - alpha)'],
  ['update/feature-weights', ' / total, alpha)', ' / total, 1.0)'],
  ['update/kernel-weights', 'select(step, ZERO, scalars(quad, 1u) != ZERO)', 'step'],
  ['update/kernel-weights', 'select(geometry(quad, j), omega, occupied)', 'geometry(quad, j)'],
  ['update/mean', 'moveToMeans(quad);', ''],
  ['update/modes', 'vec4f(moveToModes(quad))', 'ZERO'],
  ['update/normalisers', ' + log2(max(tally(quad, COST + 1u), vec4f(LEAST_MASS)))', ''],
  ['update/normalisers', ' + given[0]', ''],
  ['update/radii', 'min(max(inner, givenOf(quad, 2u, 0u)), givenOf(quad, 2u, 1u))', 'inner'],
  ['update/radii', 'tally(quad, COST + 2u), tally(quad, COST + 1u)', 'ZERO, ZERO'],
  ['update/separation', '(mean - eta * given[j]) / (1.0 - eta)', 'mean'],
  ['update/separation', 'compactness - eta * mass', 'compactness - 0.0 * mass'],
  ['update/sizes', '-scalars(quad, 0u) * log', 'ZERO * log'],
  ['update/slowing', ' + given[0]', ''],
  ['update/sphere', 'projected(quad, j, share)', 'meanOf(quad, j)'],
  ['update/table-moves', 'vec2f(shift[k], ROUGHNESS)', 'vec2f(0.0, ROUGHNESS)'],
  ['update/tethered', 'meanOf(quad, j), share)', 'meanOf(quad, j), ONE)'],
  ['update/weighted-modes', 'next = select(stepped(p, 1.0), p, scalars(quad, 1u).x != 0.0);', ''],
  ['update/weighted-modes', 'moved = moveToModes(quad);', ''],
  ['update/weighted-modes', 'raise(option(VARYING) * weight, option(Q))', 'ONE'],
  ['membership/anchored', 'share.weight *= row.importance;', ''],
  ['membership/banded', 'select(ZERO, near, distance < f32(CUT_OFF) * eta)', 'near'],
  ['membership/banded', 'select(ZERO, u, distance <= eta)', 'u'],
  ['membership/entropy', 'distance + scalar(i, 1u)', 'distance'],
  ['membership/entropy', ' - scalar(0u, 0u) * log(pool[1])', ''],
  ['membership/epcm', 'max(b - multiplier, ZERO)', 'b'],
  ['membership/epcm', 'vagueness * vagueness', 'ZERO'],
  ['membership/exponential', '-eta * u', 'u * distance'],
  ['membership/fcs', 'max(distance - scalar(i, 0u), ZERO)', 'distance'],
  ['membership/fcs', 'share.weight * (distance - scalar(i, 0u))', 'share.weight * distance'],
  ['membership/fpcm', 'part.weight + select(raise(t, rule.eta), t * t, ETA_IS_TWO)', 'part.weight'],
  ['membership/fuzzy', 'fuzzyPart(row, distance)', 'fuzzyPart(row, 1.1 * distance)'],
  ['membership/hard', 'distance < nearest', 'distance <= nearest'],
  ['membership/noise', 'let noise = scalar(0u, 0u);', 'let noise = 0.0;'],
  ['membership/pfcm', 'typicality(rule.b * distance', 'typicality(distance'],
  ['membership/possibilistic', 'own.lessOne * own.t', 'own.t'],
  ['membership/sparse', 'select(ZERO, u * r, u > alpha)', 'u * r'],
];

test('each update shader and each rule has a mutation', () => {
  const files = ['update', 'membership'].flatMap((folder) =>
    readdirSync(join(ROOT, 'shaders', folder)).map((file) => `${folder}/${file.replace('.wgsl', '')}`),
  );
  expect(new Set(MUTATIONS.map(([file]) => file))).toEqual(new Set(files));
});

/** Whether any comparison that uses a part finds a fault. A new wrapper of the device has no compiled shaders. */
async function isNoticed(part) {
  const where = { device: watch(await deviceOf(ADAPTERS[0])).device };
  for (const pass of SHELL_PASSES.filter(({ recipe }) => recipe.rule.name === part && part === 'banded'))
    if ((await passFaults(pass, where)).length > 0) return true;
  for (const which of DISTINCT.filter(({ parts }) => parts.includes(part)))
    if ((await parityFaults(which, NARROW, where)).length > 0) return true;
  for (const { which, options } of CORNERS.filter((corner) => corner.part === part))
    if ((await parityFaults(which, NARROW, where, options)).length > 0) return true;
  return false;
}

test.each(MUTATIONS)('%s without "%s"', async (file, text, replacement) => {
  const shaders = file in usual ? usual : rare;
  const original = shaders[file];
  onTestFinished(() => {
    shaders[file] = original;
  });
  expect(original).toContain(text);
  shaders[file] = original.replace(text, replacement);
  expect(await isNoticed(file.split('/')[1])).toBe(true);
});
