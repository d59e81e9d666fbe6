/** What can be clustered in the playground: a table or a picture. */

import { findAlgorithm } from '../src/algorithms/registry.js';
import type { Data, RowSource } from '../src/data/matrix.js';
import { InputError } from '../src/errors.js';
import { runFit } from '../src/fitting/fit.js';
import type { CommonOptions } from '../src/fitting/options/common.js';
import { squaredDistance } from '../src/math/arrays.js';
import { subsample } from '../src/math/vectors.js';
import type { Model } from '../src/model/model.js';
import { project } from '../src/report/projection.js';
import type { Scatter } from '../src/report/report-data.js';
import { attachRows } from '../src/rows/attached.js';
import { rowsOf } from '../src/rows/call.js';
import { HostRows } from '../src/rows/host-rows.js';
import { convertColors } from '../src/vision/color.js';
import { rasterise } from '../src/vision/drawing.js';
import { edgePoints } from '../src/vision/edges.js';
import type { Image } from '../src/vision/image.js';
import { layoutOf } from '../src/vision/image.js';
import { overImage } from '../src/vision/overlay.js';
import { segment } from '../src/vision/segmentation/segment.js';
import { findsShapes, type Request, takesCategories } from './request.js';
import type { Column } from './table.js';

export interface Fitted {
  model: Model;
  data: Data;
  /** Of a picture: the result, and the same faded by membership. */
  pictures?(): Promise<Image[]>;
}

export interface Subject {
  /** The data before a fit, or under some centers. */
  view(features: string[] | null, centers?: number[][]): Scatter | Image | null;
  fit(request: Request, hooks: CommonOptions, watch?: (centers: number[][]) => Promise<void>): Promise<Fitted>;
}

const LIVE_DOTS = 2000;

export function tableSubject(columns: readonly Column[]): Subject {
  const { length } = columns[0].cells;
  const chosen = (features: string[] | null): Column[] =>
    columns.filter(({ name }) => features?.includes(name)).flatMap((column) => column.elements ?? column);
  function dataOf({ algorithm, features }: Request): Data {
    const own = chosen(features);
    if (own.length === 0) throw new InputError('no-features', 'No column is ticked. Tick those to cluster by.');
    if (takesCategories(algorithm))
      return Array.from({ length }, (_, row) => Object.fromEntries(own.map(({ name, cells }) => [name, cells[row]])));
    const text = own.find(({ numbers }) => !numbers);
    if (text)
      throw new InputError(
        'not-a-number',
        `The column "${text.name}" holds text. Untick it, or choose fkmawcw, which takes categories.`,
      );
    const data = new Float64Array(length * own.length).map(
      (_, at) => own[at % own.length].numbers?.[Math.floor(at / own.length)] ?? 0,
    );
    return {
      features: own.map(({ name }) => name),
      fast: true,
      textColumns: {
        columns: columns.map(({ name }) => name),
        read: async (names, rows) =>
          names.map((name) => {
            const { cells } = columns.find((column) => column.name === name) as Column;
            return rows.filter((row) => row < length).map((row) => String(cells[row] ?? ''));
          }),
      },
      chunks: () => [{ data, rows: length, cols: own.length }],
    } satisfies RowSource;
  }
  return {
    view(features, centers = []): Scatter | null {
      const own = chosen(features).filter(({ numbers }) => numbers);
      const picks = subsample([...columns[0].cells.keys()], LIVE_DOTS).filter((row) =>
        own.every(({ numbers }) => Number.isFinite(numbers?.[row])),
      );
      if (own.length === 0 || picks.length === 0 || centers.some((center) => center.length !== own.length)) return null;
      const rows = picks.map((row) => own.map(({ numbers }) => numbers?.[row] ?? 0));
      const { axes, place } = project(
        rows,
        own.map(({ name }) => name),
        own.map(() => 1),
      );
      const flat = Float64Array.from(centers.flat());
      const dots = rows.map((values, at) => {
        const distances = centers.map((_, i) => squaredDistance(Float64Array.from(values), 0, flat, i, own.length));
        const [x, y] = place(values);
        return {
          row: picks[at],
          x,
          y,
          label: centers.length > 0 ? distances.indexOf(Math.min(...distances)) : null,
          membership: 0.8,
        };
      });
      return { axes, isotropic: false, dots, centers: centers.map(place), outlines: [] };
    },
    async fit(request, hooks, watch): Promise<Fitted> {
      const algorithm = findAlgorithm(request.algorithm);
      const data = dataOf(request);
      const hasCenters =
        !('kernel' in algorithm.options) && !findsShapes(algorithm.name) && !takesCategories(algorithm.name);
      const options = { missing: 'skip', ...request.options, ...hooks };
      return { data, model: await runFit(algorithm, data, options, { onCenters: hasCenters ? watch : undefined }) };
    },
  };
}

export function pictureSubject(image: Image): Subject {
  const { width, height } = image;
  return {
    view: () => rasterise({ width, height, background: image, strokes: [] }),
    async fit({ algorithm, options }, hooks): Promise<Fitted> {
      if (findsShapes(algorithm)) {
        const points = edgePoints(image);
        const data = points.map(([x, y]) => ({ x, y }));
        attachRows(data, new HostRows(data, rowsOf(points).traits));
        const model = await runFit(findAlgorithm(algorithm), data, { ...options, ...hooks });
        return { model, data, pictures: async () => [rasterise(overImage(image, model.shapes ?? []))] };
      }
      const { model, sizes, outliers, paint, membershipMaps } = await segment(image, {
        algorithm,
        ...options,
        ...hooks,
      });
      Object.assign(model, { sizes, outliers });
      const colors = convertColors(
        image.data,
        { ...layoutOf(image), colors: model.centers[0].length },
        model.features?.[0] === 'L' ? 'lab' : 'native',
      );
      async function pictures(): Promise<Image[]> {
        const plain = paint();
        const faded = paint();
        const most = new Uint8Array(width * height);
        for await (const { data } of membershipMaps())
          for (let pixel = 0; pixel < most.length; pixel++) most[pixel] = Math.max(most[pixel], data[pixel]);
        for (let pixel = 0; pixel < most.length; pixel++) faded.data[4 * pixel + 3] *= most[pixel] / 255;
        return [plain, faded];
      }
      return {
        model,
        data: { features: model.features ?? undefined, chunks: () => [colors] },
        pictures,
      };
    },
  };
}
