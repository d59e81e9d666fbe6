/** The templates that are built in, and the checks of a user's own. */

import { optionError } from '../../../errors.js';
import { sum } from '../../../math/arrays.js';
import { addScaled, distanceBetween, principalAxes, type Vector } from '../../../math/vectors.js';
import { show, suggest } from '../../../text.js';
import type { Transform } from './pose-update.js';
import type { Template } from './template.js';

/** A shape of your own to search for: the vertices of a polygon, vertices with edges, or points on an outline. */
export type TemplateData =
  | readonly (readonly number[])[]
  | {
      /** The corners of the shape. */
      vertices: readonly (readonly number[])[];
      /** The pairs of vertices to join, by their positions. Default: each with the next. */
      edges?: readonly (readonly number[])[];
      /** Whether the last vertex is joined to the first, if there are no `edges`. Default true. */
      closed?: boolean;
    }
  | {
      /** Points on the shape, in any order. */
      points: readonly (readonly number[])[];
    };

const MOST_PIECES = 256;
/** The least width of a template, over its length. A narrower one is a line, which holds smaller copies of itself. */
const NARROWEST = 0.02;

function around(corners: number, radius: (corner: number) => number = () => 1, start: number = -Math.PI / 2): Vector[] {
  return Array.from({ length: corners }, (_, at) =>
    [Math.cos, Math.sin].map((wave) => radius(at) * wave(start + (2 * Math.PI * at) / corners)),
  );
}

function pairs(...values: number[]): Vector[] {
  return values.filter((_, at) => at % 2 === 0).map((x, at) => [x, values[2 * at + 1]]);
}

/** The whole outline of a symmetric shape, from its right half. */
function mirrored(half: Vector[]): Vector[] {
  return [
    ...half,
    ...half
      .slice(1, -1)
      .toReversed()
      .map(([x, y]) => [-x, y]),
  ];
}

const SQUARE: Vector[] = pairs(-1, -1, 1, -1, 1, 1, -1, 1);

/** The built-in templates, upright in a picture, whose second feature points down. Some imply a transform. */
const BUILT_IN: Record<string, () => [TemplateData, Transform?]> = {
  circle: () => [around(64)],
  ellipse: () => [around(64), 'axes'],
  square: () => [SQUARE],
  rectangle: () => [SQUARE, 'axes'],
  parallelogram: () => [SQUARE, 'affine'],
  triangle: () => [around(3)],
  hexagon: () => [around(6)],
  star: () => [around(10, (corner) => (corner % 2 ? 0.382 : 1))],
  heart: () => [mirrored(pairs(0, -5, 3, -10, 8, -12, 13, -10, 16, -4, 13, 3, 5, 10, 0, 17))],
  arrow: () => [pairs(-5, -1.5, 1, -1.5, 1, -4, 5, 0, 1, 4, 1, 1.5, -5, 1.5)],
  u: () => [{ vertices: pairs(-1, -1, -1, 1, 1, 1, 1, -1), closed: false }],
  s: () => [{ vertices: pairs(1, -1.5, -1, -1.5, -1, 0, 1, 0, 1, 1.5, -1, 1.5), closed: false }],
  'crossed-square': () => [{ vertices: SQUARE, edges: pairs(0, 1, 1, 2, 2, 3, 3, 0, 0, 2, 1, 3) }],
};

export const TEMPLATE_NAMES: string[] = Object.keys(BUILT_IN);

function refuse(value: unknown, fault: string): never {
  throw optionError('template', value, `${fault}${/[.?]$/.test(fault) ? '' : '.'}`, 'invalid-template');
}

function checkedPairs(list: unknown, name: string, isValid: (value: number) => boolean, expects: string): Vector[] {
  if (!Array.isArray(list)) refuse(list, `has ${show(list)} for its ${name}. Give a list of pairs`);
  if (list.length > MOST_PIECES) refuse(list, `has ${list.length} ${name}; the limit is ${MOST_PIECES}. Simplify it`);
  const bad = list.findIndex((pair) => !Array.isArray(pair) || pair.length !== 2 || !pair.every(isValid));
  if (bad >= 0) refuse(list[bad], `has ${show(list[bad])} among its ${name}. Each must be ${expects}`);
  return list;
}

function fromData(data: TemplateData): Omit<Template, 'round'> {
  const given: { points?: unknown; vertices?: unknown; edges?: unknown; closed?: unknown } = Array.isArray(data)
    ? { vertices: data }
    : (data as object);
  const odd = Object.keys(given).find(
    (key) => !(given.points ? ['points'] : ['vertices', 'edges', 'closed']).includes(key),
  );
  if (odd) refuse(data, `has the key ${show(odd)}. Give points, or else vertices with any edges or closed`);
  const vertices = checkedPairs(
    given.points ?? given.vertices,
    given.points ? 'points' : 'vertices',
    (value) => Math.abs(value) < 1e100 && typeof value === 'number',
    'two finite numbers',
  );
  const inOrder = vertices
    .map((_, at) => [at, given.points ? at : (at + 1) % vertices.length])
    .slice(0, given.closed === false ? -1 : undefined);
  const listed = checkedPairs(
    given.edges ?? inOrder,
    'edges',
    (index) => Number.isInteger(index) && index in vertices,
    'the indices of two vertices',
  );
  const edges = listed.filter(([from, to]) => given.points || distanceBetween(vertices[from], vertices[to]) > 0) as [
    number,
    number,
  ][];
  const used = edges.flat().map((vertex) => vertices[vertex]);
  const { values } = used.length > 0 ? principalAxes(used) : { values: [0, 0] };
  if (!(values[0] > NARROWEST ** 2 * values[1])) {
    refuse(
      data,
      'is a point or a line, which has no size to find. Give it a corner or a bend, or find lines with boundaries',
    );
  }
  const weights = edges.map(([from, to]) => distanceBetween(vertices[from], vertices[to]) || 1);
  const middles = edges.map(([from, to]) =>
    addScaled(vertices[from], 0.5, addScaled(vertices[to], -1, vertices[from])),
  );
  const centroid = middles.reduce((mean, middle, at) => addScaled(mean, weights[at] / sum(weights), middle), [0, 0]);
  const squares = edges.map(
    ([from, to], at) =>
      weights[at] *
      (distanceBetween(middles[at], centroid) ** 2 + distanceBetween(vertices[from], vertices[to]) ** 2 / 12),
  );
  const radius = Math.sqrt(sum(squares) / sum(weights));
  return { vertices: vertices.map((vertex) => addScaled(vertex, -1, centroid).map((value) => value / radius)), edges };
}

/** The template, and the transform that its name stands for. */
export function templateOf(given: string | TemplateData): [Template, Transform] {
  if (typeof given !== 'string') return [{ round: false, ...fromData(given) }, 'similarity'];
  if (!Object.hasOwn(BUILT_IN, given))
    refuse(given, `is ${show(given)}, which is not built in. ${suggest(given, TEMPLATE_NAMES)}`);
  const [data, transform = 'similarity'] = BUILT_IN[given]();
  const round = given === 'circle' || given === 'ellipse';
  return [{ round, ...fromData(data), ...(round && { vertices: data as Vector[] }) }, transform];
}
