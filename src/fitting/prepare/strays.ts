/**
 * Keeps strays out of a fit. One would take a center for itself, widen the radii of the others, and with z-scores
 * crush its own column. So it gets the weight 0, and the rows are measured again.
 */

import { type Frame, missingAsOrigin } from '../../data/frame.js';
import { SampleBuilder } from '../../data/points.js';
import type { Moments } from '../../data/transforms/scaling.js';
import { type Warning, warning } from '../../errors.js';
import { createRandom } from '../../math/random.js';
import { findFence } from '../../math/strays.js';
import { phrase } from '../../phrase.js';
import type { Strays } from '../../rows/far-rows.js';
import type { Call, Fenced, MeasuredRows, MeasureRequest } from '../../rows/rows.js';
import { drawSample } from '../../rows/sample.js';
import { count } from '../../text.js';
import { namedRows } from '../named-rows.js';

/** Half of a sample is drawn by squared distance, so it holds every row that has a thousandth of the variance. */
const SAMPLE_ROWS = 4096;
/** The farthest strays can hide nearer ones, so the search is repeated up to so many times. */
const MOST_FENCES = 4;

/** Measured rows in their frame. */
export interface Framed {
  dataset: MeasuredRows;
  moments: Moments;
}

/** What the search for strays needs of a fit. */
interface StraySearch {
  request: MeasureRequest;
  call: Call;
  /** Chooses the frame of newly measured rows. */
  inFrame(measured: MeasuredRows): Promise<Framed>;
  /** The given centers in a frame, if there are any. */
  centersIn(frame: Frame): Float64Array | null;
}

const loadSparse = (): Promise<typeof import('../sparse/strays.js')> => import('../sparse/strays.js');

/** Measures the rows again with no weight for those outside the fence of a sample. Null if that has no strays. */
async function fenceOff(
  { dataset, moments }: Framed,
  expected: Float64Array | null,
  request: MeasureRequest,
  call: Call,
): Promise<Fenced | null> {
  const none = new SampleBuilder(0, dataset.features).build();
  // The sample does not follow the fit's seed, since which rows are strays must not.
  const drawn = await drawSample(dataset, moments, SAMPLE_ROWS, none, createRandom(0));
  const sample = { ...drawn, values: missingAsOrigin(drawn.values) };
  const fence = findFence(sample, request.clusters, dataset.unitWeight, expected ?? undefined);
  return fence && dataset.source.fenceOff(dataset, fence, request, call);
}

export async function withoutStrays(
  first: Framed,
  { request, call, inFrame, centersIn }: StraySearch,
): Promise<Framed> {
  const all: Strays = { count: 0, rows: [] };
  let framed = first;
  for (let fences = 0; fences < MOST_FENCES; fences++) {
    const { dataset } = framed;
    const expected = centersIn(dataset.frame);
    const fenced = await (dataset.source.traits.isSparse
      ? (await loadSparse()).fenceOffSparse(dataset, expected, request, call)
      : fenceOff(framed, expected, request, call));
    if (!fenced?.strays.count) break;
    const { measured, strays } = fenced;
    all.count += strays.count;
    all.rows.push(...strays.rows);
    framed = await inFrame(measured);
  }
  if (all.count > 0)
    call.warnings.push(strayWarning(first.dataset.source.traits.hasPositions ? all : { ...all, rows: [] }));
  return framed;
}

function strayWarning(strays: Strays): Warning {
  const rows = strays.rows.toSorted((a, b) => a - b);
  const finding = `${count(strays.count, 'row')} ${strays.count > 1 ? 'lie' : 'lies'} far beyond all others, and had no part in the scaling or the clusters`;
  const which = rows.length > 0 ? phrase`: ${namedRows(rows, strays.count)}, counting from 0` : '';
  return warning('stray-rows', phrase`${finding}${which}. Look for a typo, or a code for a missing value.`, {
    ...(rows.length > 0 && { row: rows[0] }),
  });
}
