/** What `shapes` searches: a table, the edges of a picture, or the depths of a range image. */

import { type Data, type Matrix, toRows } from '../../data/matrix.js';
import { InputError, type Warning } from '../../errors.js';
import { plyPieces } from '../../io/formats/clouds/ply-writer.js';
import { isImageFile, readImage } from '../../io/image.js';
import { FILE_OPTIONS, type FileOptions } from '../../io/options.js';
import { rethrowInFile } from '../../io/reading/places.js';
import { readFile } from '../../io/reading/read-file.js';
import type { Table } from '../../io/table.js';
import { writeOutput } from '../../io/writing/output.js';
import { writeLabels } from '../../io/writing/write.js';
import type { Model } from '../../model/model.js';
import { encodePng } from '../../vision/codec.js';
import { type Drawing, rasterise, toSvg } from '../../vision/drawing.js';
import { EDGE_OPTIONS, edgePoints } from '../../vision/edges.js';
import { inkOf, overImage, overPoints, overRange } from '../../vision/overlay.js';
import { RANGE_OPTIONS, rangePoints } from '../../vision/range.js';
import { columnNames, flagOf } from '../flags.js';

export interface ShapesInputFlags {
  algorithm?: string;
  template?: unknown;
  out?: string;
  range?: boolean;
  [option: string]: unknown;
}

export interface ShapesInput {
  points: Data;
  features: readonly string[];
  warnings: Warning[];
  /** Throws an error of the fit again, in the file's terms. */
  reword(error: unknown): Promise<never>;
  write(path: string, model: Model): Promise<void>;
}

type Options = Record<string, unknown>;

const DRAWN = /\.(png|svg)$/i;
const PLY = /\.ply$/i;
const OWN_OPTIONS = {
  'a table': [...Object.keys(FILE_OPTIONS), 'features', 'ignore'],
  'a picture': Object.keys(EDGE_OPTIONS),
  'a range image': [...Object.keys(RANGE_OPTIONS), 'range'],
};

async function writeDrawing(path: string, drawing: Drawing): Promise<void> {
  await writeOutput(path, [/\.svg$/i.test(path) ? await toSvg(drawing) : await encodePng(rasterise(drawing))]);
}

/** The columns of a cloud's x, y and z, if it has all three. Colors and normals may stand beside them. */
function coordinatesOf({ coordinates, columns }: Table): string[] | undefined {
  const named = columns.filter((column) => /^\W*[xyz]$/i.test(column));
  return coordinates ?? (named.length === 3 ? named : undefined);
}

async function openTable(
  file: string,
  { features, ignore, ...options }: FileOptions & { features?: string[]; ignore?: string[] },
): Promise<ShapesInput> {
  const data = await readFile(file, options, (table) => ({
    features: columnNames(features, table.columns) ?? (ignore ? undefined : coordinatesOf(table)),
    ignore: columnNames(ignore, table.columns),
  }));
  async function write(path: string, model: Model): Promise<void> {
    if (!DRAWN.test(path) && !PLY.test(path)) return writeLabels(path, data, model);
    const chunks: Matrix[] = [];
    for await (const chunk of data.chunks())
      chunks.push({ ...chunk, data: chunk.data.slice(0, chunk.rows * chunk.cols) });
    if (PLY.test(path)) return writeOutput(path, plyPieces(chunks, model.labels, inkOf));
    return writeDrawing(
      path,
      overPoints(
        chunks.flatMap(({ data: values, cols }) => toRows(values, cols)),
        model.labels,
        model.shapes ?? [],
      ),
    );
  }
  return {
    points: data,
    features: data.features,
    warnings: data.warnings,
    reword: (error) => rethrowInFile(error, data),
    write,
  };
}

async function openImage(file: string, isRange: boolean, { range: _, ...options }: Options): Promise<ShapesInput> {
  const image = await readImage(file);
  const common = { warnings: [], reword: (error: unknown) => Promise.reject(error) };
  if (isRange) {
    const points = rangePoints(image, options);
    return {
      ...common,
      points,
      features: ['x', 'y', 'z'],
      write: (path, { labels }) =>
        PLY.test(path)
          ? writeOutput(path, plyPieces([points], labels, inkOf))
          : writeDrawing(path, overRange(image, points, labels)),
    };
  }
  return {
    ...common,
    points: edgePoints(image, options),
    features: ['x', 'y'],
    write: (path, { shapes = [] }) => writeDrawing(path, overImage(image, shapes)),
  };
}

/** Opens the file to search for shapes, and gives the options that are left for the fit. */
export async function openShapesInput(
  file: string,
  { algorithm, out, ...flags }: ShapesInputFlags,
): Promise<[ShapesInput, Options]> {
  const isRange =
    algorithm === 'planes' || algorithm === 'surfaces' || OWN_OPTIONS['a range image'].some((name) => name in flags);
  const kind = !(await isImageFile(file)) ? 'a table' : isRange ? 'a range image' : 'a picture';
  const own: Options = {};
  const left: Options = {};
  for (const [name, value] of Object.entries(flags)) {
    const owner = Object.entries(OWN_OPTIONS).find(([, names]) => names.includes(name))?.[0];
    if (owner && owner !== kind)
      throw new InputError(
        'invalid-option',
        `${flagOf(name)} is for ${owner}, but ${file} is read as ${kind}. Leave it out.`,
      );
    (owner ? own : left)[name] = value;
  }
  if (
    out !== undefined &&
    !DRAWN.test(out) &&
    !(kind === 'a range image' && PLY.test(out)) &&
    (kind === 'a table' ? await isImageFile(out) : out !== '-')
  ) {
    throw new InputError(
      'invalid-option',
      `--out is ${out}, but shapes are drawn as .png or .svg. Choose one of those.`,
    );
  }
  return [await (kind === 'a table' ? openTable(file, own) : openImage(file, isRange, own)), left];
}
