/** Rows as lines, where the features are the steps of a profile or of a time series. */

import { dot, sum } from '../math/arrays.js';
import { subsample } from '../math/vectors.js';
import { asModelSees } from './plane.js';
import type { Series } from './report-data.js';
import { largestClusters } from './study/sample.js';
import { membersOf, type Study } from './study/study.js';
import { isElement } from './study/words.js';

const FEWEST_STEPS = 4;
/** The most panels, steps of a line, lines in a panel, and values in all. */
const MOST = { panels: 64, steps: 128, lines: 100, values: 40000 };
/** Features are smooth if neighbours have this correlation, and that much more than features far apart. */
const SMOOTH = { steps: 8, rows: 200, correlation: 0.6, lead: 0.15 };

/** Whether names are one stem with rising numbers, such as t0, t10 and t20. Made-up names are no such sign. */
function countUp(names: readonly string[]): boolean {
  const parts = names.map((name) => /^(.*?)(-?\d+(?:\.\d+)?)(\D*)$/.exec(name) ?? []);
  const [, stem, , ending] = parts[0];
  const isMadeUp = /^(column|feature|col|var|dim|f|v|x|q|item|pc)[ _]?$/i.test(stem ?? '') || isElement(names[0]);
  return (
    !isMadeUp &&
    parts.every(
      (own, at) =>
        own[1] === stem &&
        own[3] === ending &&
        (at === 0 ? stem !== undefined : Number(own[2]) > Number(parts[at - 1][2])),
    )
  );
}

function areSmooth({ sample, numbers }: Study): boolean {
  if (numbers < SMOOTH.steps) return false;
  const rows = subsample(sample, SMOOTH.rows);
  const columns = Array.from({ length: numbers }, (_, col) => {
    const values = rows.map((row) => row.values[col] as number);
    const present = values.filter(Number.isFinite);
    const centered = values.map((value) => value - sum(present) / present.length || 0);
    const length = Math.hypot(...centered) || 1;
    return centered.map((value) => value / length);
  });
  const correlationAt = (lag: number): number =>
    sum(columns.slice(lag).map((own, col) => dot(own, columns[col]))) / (numbers - lag);
  return correlationAt(1) > Math.max(SMOOTH.correlation, correlationAt(numbers >> 1) + SMOOTH.lead);
}

function unitOf({ params: { metric, log } }: Study['model']): string {
  const unit =
    metric === 'correlation' ? 'standard deviations of each row' : metric === 'cosine' ? 'each row at length 1' : '';
  return (
    [log ? 'logarithms' : '', unit].filter(Boolean).join(', in ') ||
    (metric === 'kl' || metric === 'hellinger' ? 'shares' : 'values')
  );
}

/** Null unless the features are steps: by the metric, by their names, or since they change smoothly. */
export function seriesOf(study: Study): Series | null {
  const { model, description, numbers, hasWords, sample } = study;
  const names = description.features.slice(0, numbers);
  if (numbers < FEWEST_STEPS || hasWords || model.shapes || study.source.sparse) return null;
  if (!(['correlation', 'dtw'].includes(model.params.metric as string) || countUp(names) || areSmooth(study)))
    return null;
  const steps = subsample([...names.keys()], MOST.steps);
  const members = membersOf(model, sample);
  const clusters = largestClusters(model.sizes, MOST.panels).filter((cluster) => members[cluster].length > 0);
  const lines = Math.min(MOST.lines, Math.ceil(MOST.values / steps.length / clusters.length));
  const { centers } = asModelSees(model, []);
  const panels = clusters.map((cluster) => {
    const drawn = subsample(members[cluster], lines).sort((a, b) => a.strongest.membership - b.strongest.membership);
    return { cluster, drawn, rows: asModelSees(model, drawn).rows };
  });
  if (panels.length === 0) return null;
  const seen = panels
    .flatMap(({ rows }) => rows.flatMap((row) => steps.map((col) => row[col])))
    .filter(Number.isFinite);
  const range = seen.reduce((a, b) => Math.max(a, b)) - seen.reduce((a, b) => Math.min(a, b));
  // A thousandth of the range is finer than a pixel.
  const decimals = Math.max(0, Math.min(20, 3 - Math.floor(Math.log10(range || 1))));
  const lineOf = (row: readonly number[]): (number | null)[] =>
    steps.map((col) => (Number.isFinite(row[col]) ? Number(row[col].toFixed(decimals)) : null));
  return {
    steps: steps.map((col) => names[col]),
    unit: unitOf(model),
    panels: panels.map(({ cluster, drawn, rows }) => ({
      cluster,
      center: lineOf(centers[cluster]),
      rows: rows.map((row, at) => ({
        membership: Number(drawn[at].strongest.membership.toFixed(2)),
        values: lineOf(row),
      })),
    })),
  };
}
