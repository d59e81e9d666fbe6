import { loadReference } from '../../../backends/open.js';
import { optionError } from '../../../errors.js';
import type { FitContext, FitResult } from '../../../fitting/context.js';
import { sum } from '../../../math/arrays.js';
import { createRandom } from '../../../math/random.js';
import { addScaled, distanceBetween, type Vector } from '../../../math/vectors.js';
import type { Shape } from '../../../model/shape.js';
import type { TemplateOptions } from '../common/options.js';
import { beginSearch, sampleScene, shapesResult } from '../common/search.js';
import { outlineOf } from '../common/shape.js';
import { templateOf } from './built-in.js';
import { CandidateScorer } from './candidate-scorer.js';
import { sizeOf } from './pose-seeds.js';
import { ProgressiveSearch } from './progressive-search.js';
import {
  applyPose,
  lengthOf,
  type Pose,
  stretchOf,
  type Template,
  templatePrototypes,
  templateRecipe,
} from './template.js';

const MOST_POINTS = 20000;
/** The default bounds on a shape's size: the least in bands, and the largest as a share of the data's widest range. */
const SIZES = { bands: 3, range: 0.6 };
const OUTLINE_POINTS = 128;

/** The edges as lines, each as long as they join up, with points enough to stand for them. */
function trace({ vertices, edges }: Template, pose: Pose, step: number): Vector[][] {
  const lines: Vector[][] = [];
  for (const [at, [from, to]] of edges.entries()) {
    const start = applyPose(pose, vertices[from]);
    const end = applyPose(pose, vertices[to]);
    if (edges[at - 1]?.[1] !== from) lines.push([start]);
    const pieces = Math.ceil(distanceBetween(start, end) / step);
    for (let piece = 1; piece <= pieces; piece++)
      lines[lines.length - 1].push(addScaled(start, piece / pieces, addScaled(end, -1, start)));
  }
  return lines;
}

function describe(template: Template, type: string, pose: Pose, density: number): Shape {
  const { center, matrix } = pose;
  const common = { density, center, ...outlineOf(trace(template, pose, lengthOf(template, pose) / OUTLINE_POINTS)) };
  if (!template.round) {
    const vertices = template.vertices.map((vertex) => applyPose(pose, vertex));
    return {
      type,
      ...common,
      size: sizeOf(pose),
      angle: Math.atan2(matrix[2], matrix[0]),
      matrix: [matrix.slice(0, 2), matrix.slice(2)],
      vertices,
    };
  }
  const {
    radii,
    direction: [x, y],
  } = stretchOf(pose);
  if (radii[0] === radii[1]) return { type: 'circle', ...common, radius: radii[0] };
  return {
    type: 'ellipse',
    ...common,
    radii,
    axes: [
      [x, y],
      [-y, x],
    ],
    angle: Math.atan(y / x),
  };
}

export async function findTemplates(
  context: FitContext,
  options: TemplateOptions,
): Promise<FitResult<TemplateOptions>> {
  const { settings, execution, asked } = context;
  const wanted = asked.clusters === 'auto' ? undefined : asked.clusters;
  const { dataset, moments } = context.data;
  const { unit } = dataset.frame;
  const onIteration = beginSearch(context);
  const [template, implied] = templateOf(options.template);
  const { transform = implied } = options;
  const sampled = await sampleScene(context, options, MOST_POINTS);
  const { scene } = sampled;
  const { band } = scene;
  if (options.minSize && options.maxSize && options.minSize > options.maxSize) {
    throw optionError('minSize', options.minSize, `is ${options.minSize}, above the largest, ${options.maxSize}.`);
  }
  const most =
    (options.maxSize ?? 0) / unit || Math.max(SIZES.range * moments.range, (2 * (options.minSize ?? 0)) / unit, band);
  const least = (options.minSize ?? 0) / unit || Math.min(SIZES.bands * band, most / 2);
  const bounds = {
    minSize: least,
    maxSize: most,
    minWidth: Math.min(0.9 * least, SIZES.bands * band),
    maxAspect: transform === 'similarity' ? 1 : options.maxAspect,
  };
  const search = {
    ...options,
    ...bounds,
    template,
    transform,
    wanted,
    minSignificance: options.minSignificance ?? 0,
    maxIterations: settings.maxIterations,
    onIteration,
  };
  const parts = await loadReference();
  const progressive = new ProgressiveSearch(
    scene,
    search,
    new CandidateScorer(scene, search, parts),
    createRandom(settings.seed),
    execution,
  );
  const found = await progressive.run();
  const poses = found.map(({ pose }) => pose);

  const prototypes = templatePrototypes(
    template,
    poses,
    poses.map(() => band ** 2),
  );
  const distance = parts.DISTANCE_FORMULAS[templateRecipe(template).distance];
  const near = poses.map(({ center }, i) =>
    scene.tree
      .within(
        Float64Array.from(center),
        (prototypes.geometry[(i * prototypes.geometry.length) / poses.length] + band) ** 2,
      )
      .map((row) => ({ row, ratio: distance(Float64Array.from(scene.all[row]), prototypes, i) / band ** 2 }))
      .filter(({ ratio }) => ratio <= 1),
  );
  const type = typeof options.template === 'string' ? options.template : 'template';
  // Equation 41, for each spacing of the length.
  const shapes = poses.map((pose, i) =>
    describe(
      template,
      type,
      pose,
      (sum(near[i].map(({ ratio }) => 1 / (1 + ratio))) * scene.spacing) / lengthOf(template, pose),
    ),
  );
  const { iterations, converged } = progressive;
  const result = shapesResult(context, sampled, {
    prototypes,
    shapes: shapes.map((shape, i) => ({ ...shape, significance: found[i].significance })),
    members: near.map((rows) => rows.map(({ row }) => row)),
    band,
    iterations,
    converged,
  });
  return { ...result, params: { ...result.params, transform, minSize: least * unit, maxSize: most * unit } };
}
