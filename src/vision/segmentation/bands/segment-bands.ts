/** Groups pixels by all their bands. The model is fitted to a sample, and then labels every pixel. */

import { ByteStore } from '../../../data/sources/store.js';
import { InputError, optionError, type Warning, warning } from '../../../errors.js';
import { runFit } from '../../../fitting/fit.js';
import type { Phase } from '../../../fitting/options/common.js';
import { createRandom } from '../../../math/random.js';
import type { Model } from '../../../model/model.js';
import { definedOnly } from '../../../option-spec.js';
import { count } from '../../../text.js';
import { featuresOf } from '../../color.js';
import { featureNames, otherChannels } from '../apply-palette.js';
import { unnumberedRows } from '../fit-palette.js';
import { greyMaps, paint } from '../paint.js';
import { type Plan, planOf, type SegmentOptions } from '../plan.js';
import type { Segmentation } from '../segment.js';
import { type Bands, select } from './bands.js';
import { clusterColors } from './colors.js';
import { PatchLabeller } from './label-patch.js';
import { openPass, type Pass } from './passes.js';
import { PixelSample } from './sample.js';

/** The bytes of memberships that stay in memory. The rest waits in a temporary file. */
const KEPT_BYTES = 2 ** 26;

/** The bands that a model takes: those of its names if all are there, or else all in their order. */
function bandsFor(model: Model, { names }: Bands): readonly string[] {
  const wanted = featureNames(model);
  if (wanted.every((name) => names.includes(name))) return wanted;
  const isConverted = (['lab', 'hsv'] as const).some((space) => featuresOf(space, 1)[0] === wanted[0]);
  if (wanted.length === names.length && !isConverted) return names;
  throw otherChannels(model, `has ${count(names.length, 'band')} (${names.slice(0, 8).join(', ')})`);
}

/** Fits a model to the sample, or sees how well the given one suits it. */
async function modelOf(
  { algorithm, apply, given, run }: Plan,
  { rows, seen }: PixelSample,
  names: readonly string[],
): Promise<{ model: Model; warnings: Warning[] }> {
  if (seen === 0) throw new InputError('blank-image', 'The image is blank: no pixel has a value in every band.');
  if (apply) {
    const { warnings } = await apply.predict(unnumberedRows(rows, featureNames(apply)), { ...run, top: 0 });
    return { model: apply, warnings };
  }
  const options = { scale: algorithm.defaults?.scale ?? 'none', ...definedOnly(given) };
  const model = await runFit(algorithm, unnumberedRows(rows, names), options);
  if (rows.rows < seen)
    model.warnings.push(
      warning(
        'sampled-pixels',
        `The model was fitted to ${count(rows.rows, 'pixel')}, drawn evenly from ${count(seen, 'pixel')}. It labelled all.`,
      ),
    );
  return { model, warnings: model.warnings };
}

/** The memberships of all pixels, a cluster at a time. A pixel that is not `present` has NaN. */
async function* wholePlanes(
  pass: Pass,
  labeller: PatchLabeller,
  model: Model,
  present: Uint8Array,
): AsyncIterable<Float32Array> {
  const { clusters } = model;
  const store = new ByteStore(KEPT_BYTES);
  const strips: { place: number; pixels: number }[] = [];
  try {
    await pass(Math.max(featureNames(model).length, clusters), async (patch) => {
      strips.push({ place: patch.place, pixels: patch.to - patch.from });
      for await (const own of labeller.memberships(patch)) await store.append(own);
    });
    const plane = new Float32Array(present.length);
    for (let cluster = 0; cluster < clusters; cluster++) {
      for (const { place, pixels } of strips) {
        const offset = (place * clusters + pixels * cluster) * plane.BYTES_PER_ELEMENT;
        await store.read(offset, plane.subarray(place, place + pixels));
      }
      for (let pixel = 0; pixel < plane.length; pixel++) if (!present[pixel]) plane[pixel] = Number.NaN;
      yield plane;
    }
  } finally {
    store.close();
  }
}

export async function segmentBands(source: Bands, options: SegmentOptions): Promise<Segmentation> {
  const plan = planOf(options);
  const { space, apply, mask, settings } = plan;
  if (space && space !== 'native')
    throw optionError('space', space, `is '${space}', but bands are no colors. Leave it out.`);
  const bands = select(source, {
    features: apply ? bandsFor(apply, source) : (settings.features ?? source.names),
    missingValues: settings.missingValues ?? apply?.params.missingValues,
    mask,
  });
  const { width, height, depth, names } = bands;
  const pixels = width * height * depth;
  const cols = names.length;
  settings.onPhase?.({ phase: 'reading', done: 0 });
  const pass = await openPass(bands, plan);
  const passIn =
    (phase: Phase): Pass =>
    (values, visit) =>
      pass(values, async (patch) => {
        settings.onPhase?.({ phase, done: patch.place / pixels });
        await plan.checkCancelled();
        await visit(patch);
      });

  const sample = new PixelSample(pixels, cols, createRandom(settings.seed));
  await passIn('reading')(cols, async ({ values, from, to }) => sample.add(values.subarray(from * cols, to * cols)));
  const { model, warnings } = await modelOf(plan, sample, names);

  const labeller = new PatchLabeller(model, cols, plan.run);
  const labels = new Int16Array(pixels);
  const present = new Uint8Array(pixels);
  const counts = new Float64Array(model.clusters + 1);
  await passIn('labelling')(Math.max(cols, plan.spatial ? model.clusters : 1), async (patch) => {
    const { values, from, to, place } = patch;
    labels.set(await labeller.labels(patch), place);
    for (let pixel = from, at = place; pixel < to; pixel++, at++) {
      if (Number.isNaN(values[pixel * cols])) continue;
      present[at] = 1;
      counts[labels[at] + 1]++;
    }
  });
  const absent = pixels - sample.seen;
  if (absent > 0 && !mask)
    warnings.push(
      warning('skipped-rows', `Left out ${count(absent, 'pixel')} with no data in some band. Their label is −1.`),
    );
  warnings.push(...plan.warnings);
  const [outliers, ...sizes] = counts;
  const colors = clusterColors(model);
  const memberships = (): AsyncIterable<Float32Array> => wholePlanes(passIn('labelling'), labeller, model, present);
  return {
    model,
    labels,
    warnings,
    sizes,
    outliers,
    colors,
    paint: () => paint({ width, height, depth, weightAt: (pixel) => present[pixel] }, labels, colors),
    memberships,
    membershipMaps: () => greyMaps(bands, memberships()),
  };
}
