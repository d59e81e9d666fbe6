/** A picture. A shell algorithm searches its edges, and any other segments its colors. */

import { findAlgorithm } from '../../src/algorithms/registry.js';
import type { Data } from '../../src/data/matrix.js';
import { runFit } from '../../src/fitting/fit.js';
import { modelPieces } from '../../src/io/writing/model-file.js';
import { columnPieces } from '../../src/io/writing/records.js';
import { sum } from '../../src/math/arrays.js';
import type { Model } from '../../src/model/model.js';
import type { Pieces } from '../../src/platform/platform.js';
import { buildReportData } from '../../src/report/build-data.js';
import type { ReportData } from '../../src/report/report-data.js';
import { attachRows } from '../../src/rows/attached.js';
import { rowsOf } from '../../src/rows/call.js';
import { HostRows } from '../../src/rows/host-rows.js';
import { count } from '../../src/text.js';
import { encodePng } from '../../src/vision/codec.js';
import { convertColors } from '../../src/vision/color.js';
import { type Rgb, rasterise } from '../../src/vision/drawing.js';
import { EDGE_OPTIONS, edgePoints } from '../../src/vision/edges.js';
import { type Image, layoutOf } from '../../src/vision/image.js';
import { inkOf, overImage } from '../../src/vision/overlay.js';
import { segment } from '../../src/vision/segmentation/segment.js';
import type { Picture } from '../messages.js';
import type { Request } from '../settings.js';
import { noticeOf } from './notices.js';
import type { Run, Subject, Watch } from './subject.js';

/** The most pixels that the means and the plot of a report are taken from. */
const REPORTED_PIXELS = 2 ** 18;

const NO_ROWS: ReportData['odd'] = { head: [], lines: [], textColumns: 0 };

/** What either kind of job has found. */
interface Found {
  model: Model;
  data: Data;
  /** What the report says in place of what it would of a table. */
  changes: Partial<ReportData>;
  pictures(): Promise<Picture[]>;
  /** The file that says where each cluster lies: its button, its name and its contents. */
  labels: { title: string; file: string; contents(): Promise<Pieces> };
}

function hexOf(ink: Rgb): string {
  return `#${ink.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

async function findShapes(image: Image, { algorithm, options }: Request, hooks: object): Promise<Found> {
  const among = (isIn: boolean): object =>
    Object.fromEntries(Object.entries(options).filter(([name]) => name in EDGE_OPTIONS === isIn));
  const points = edgePoints(image, among(true));
  const data = points.map(([x, y]) => ({ x, y }));
  attachRows(data, new HostRows(data, rowsOf(points).traits));
  const model = await runFit(findAlgorithm(algorithm), data, { ...among(false), ...hooks });
  const { shapes = [] } = model;
  const marks = shapes.map(({ center, outline }, i) => {
    // A line, or a wide arc, may have its center outside the picture.
    const isInside = center[0] >= 0 && center[0] < image.width && center[1] >= 0 && center[1] < image.height;
    const [x, y] = isInside ? center : outline[outline.length >> 1];
    return { x, y, text: String(i) };
  });
  const columns = [
    ...(['x', 'y'] as const).map(
      (name) => ({ name, type: 'number', cells: data.map((point) => point[name]) }) as const,
    ),
    { name: 'cluster', type: 'integer', cells: [...model.labels] } as const,
  ];
  return {
    model,
    data,
    changes: { space: 'pixels', colors: shapes.map((_, i) => hexOf(inkOf(i))), profiles: null, strays: NO_ROWS },
    pictures: async () => [{ image: rasterise(overImage(image, shapes)), marks }],
    labels: { title: 'edge points', file: 'points.csv', contents: () => columnPieces('points.csv', columns) },
  };
}

async function segmentColors(image: Image, { algorithm, options }: Request, hooks: object): Promise<Found> {
  const { width, height } = image;
  const { model, labels, sizes, outliers, colors, paint, membershipMaps } = await segment(image, {
    algorithm,
    ...options,
    ...hooks,
  });
  const layout = layoutOf(image);
  // An odd stride seldom lines up with the rows of a picture.
  const stride = Math.ceil(labels.length / REPORTED_PIXELS) | 1;
  const kept = Array.from({ length: Math.ceil(labels.length / stride) }, (_, at) => at * stride);
  const values = image.data.slice(0, kept.length * layout.channels);
  for (const [at, pixel] of kept.entries())
    for (let j = 0; j < layout.channels; j++)
      values[at * layout.channels + j] = image.data[pixel * layout.channels + j];
  const features = convertColors(
    values,
    { ...layout, colors: model.centers[0].length },
    model.features?.[0] === 'L' ? 'lab' : 'native',
  );
  async function pictures(): Promise<Picture[]> {
    const faded = paint();
    const most = new Uint8Array(width * height);
    for await (const { data } of membershipMaps())
      for (let pixel = 0; pixel < most.length; pixel++) most[pixel] = Math.max(most[pixel], data[pixel]);
    for (let pixel = 0; pixel < most.length; pixel++) faded.data[4 * pixel + 3] *= most[pixel] / 255;
    return [paint(), faded].map((own) => ({ image: own, marks: [] }));
  }
  const rows = sum(sizes) + outliers;
  const summary = `${algorithm} found ${count(model.clusters, 'cluster')} of colors in ${count(rows, 'pixel')}.`;
  function mask(): Image {
    const data = model.clusters < 256 ? new Uint8Array(labels.length) : new Uint16Array(labels.length);
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = labels[pixel] + 1;
    return { width, height, data };
  }
  return {
    model,
    data: { features: model.features ?? undefined, chunks: () => [features] },
    changes: {
      summary,
      sizes,
      outliers,
      rows,
      colors: colors.map(hexOf),
      descriptions: [],
      verdict: null,
      closeUp: null,
      odd: NO_ROWS,
      ambiguous: NO_ROWS,
      strays: NO_ROWS,
    },
    pictures,
    labels: { title: 'mask', file: 'mask.png', contents: async () => [await encodePng(mask())] },
  };
}

export function pictureSubject(name: string, image: Image): Subject {
  const { width, height } = image;

  async function run(request: Request, { onStep, onView: _, ...hooks }: Watch): Promise<Run> {
    const { findsShapes } = findAlgorithm(request.algorithm).tags;
    const { model, data, changes, labels, ...found } = await (findsShapes ? findShapes : segmentColors)(
      image,
      request,
      hooks,
    );
    let shown: { reportData: ReportData; pictures: Picture[] };
    return {
      model,
      async outcome() {
        onStep?.('Drawing the result…');
        const assessment = { structure: { verdict: null, gain: null }, stability: [] };
        const [reportData] = await buildReportData(model, data, {
          title: name,
          sampleSize: 5000,
          assessment,
          signal: hooks.signal,
        });
        shown = { reportData: { ...reportData, ...changes }, pictures: await found.pictures() };
        const downloads = {
          picture: ['picture.png'],
          [labels.title]: [labels.file],
          model: ['model.json', 'model.npz'],
          report: ['report.html'],
        };
        const findings = findsShapes
          ? []
          : ['In the mask, a pixel has the number of its cluster plus 1, or 0 if it is in none.'];
        return { ...shown, notices: model.warnings.map(noticeOf), findings, field: null, downloads };
      },
      async contents(file) {
        if (file === labels.file) return labels.contents();
        if (file === 'picture.png') return [await encodePng(shown.pictures[0].image)];
        if (file !== 'report.html') return modelPieces(file, model);
        const { reportHtml } = await import('../../src/report/html.js');
        return [reportHtml(shown.reportData)];
      },
    };
  }

  const view = { image: rasterise({ width, height, background: image, strokes: [] }), marks: [] };
  const inspection = {
    size: `${width} × ${height} pixels`,
    rows: width * height,
    columns: [],
    view,
    notices: [],
    problem: null,
  };
  return { inspect: async () => inspection, run };
}
