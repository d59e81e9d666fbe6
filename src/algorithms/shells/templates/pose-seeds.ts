/** Where the prototypes of a template start, and the bounds that they must keep. */
import type { Random } from '../../../math/random.js';
import { addScaled } from '../../../math/vectors.js';
import type { Scene } from '../common/scene.js';
import { matrixProduct, rotationMatrix, type Transform } from './pose-update.js';
import { applyPose, type Pose, type Template } from './template.js';

/** The bounds on a pose. A size is the geometric mean of the two stretches. For a circle it is the radius. */
export interface Bounds {
  minSize: number;
  maxSize: number;
  maxAspect: number;
  /** The least of the two stretches. Both sides of a narrower shape would fit one stroke. */
  minWidth: number;
}

export function sizeOf({ matrix: [a, b, c, d] }: Pose): number {
  return Math.sqrt(a * d - b * c);
}

export function isWithin(pose: Pose, { minSize, maxSize, maxAspect, minWidth }: Bounds): boolean {
  const size = sizeOf(pose);
  const stretched = pose.matrix.reduce((sum, value) => sum + value * value, 0) / size ** 2;
  const width = size * Math.sqrt((stretched - Math.sqrt(Math.max(0, stretched ** 2 - 4))) / 2);
  return (
    width >= minWidth && size >= minSize && size <= maxSize && stretched <= (1 + 1e-9) * (maxAspect + 1 / maxAspect)
  );
}

/** A random size and stretch, with a random place of the outline on one of the rows, and running its way. */
export function seedPose(
  template: Template,
  transform: Transform,
  bounds: Bounds,
  scene: Scene,
  row: number,
  random: Random,
): Pose {
  const size = bounds.minSize * (bounds.maxSize / bounds.minSize) ** random();
  const stretch = transform === 'similarity' ? 1 : bounds.maxAspect ** (0.4 * (2 * random() - 1));
  const [a, b, c, d] = rotationMatrix(transform === 'affine' ? 2 * Math.PI * random() : 0);
  const shaped = [a * stretch, b * stretch, c / stretch, d / stretch].map((value) => value * size);
  const [from, to] = template.edges[Math.floor(random() * template.edges.length)].map((vertex) =>
    applyPose({ center: [0, 0], matrix: shaped }, template.vertices[vertex]),
  );
  const step = addScaled(to, -1, from);
  const normal = scene.normalAt(row);
  const facing = normal ? (Math.atan2(normal[0], -normal[1]) + Math.PI) % Math.PI : 0;
  const free = 2 * Math.PI * random();
  const angle =
    normal && (step[0] || step[1]) ? facing + (free < Math.PI ? 0 : Math.PI) - Math.atan2(step[1], step[0]) : free;
  const rotation = { center: [0, 0], matrix: rotationMatrix(angle) };
  const columns = [0, 1].map((col) => applyPose(rotation, [shaped[col], shaped[2 + col]]));
  return {
    center: addScaled(scene.all[row], -1, applyPose(rotation, addScaled(from, random(), step))),
    matrix: [columns[0][0], columns[1][0], columns[0][1], columns[1][1]],
  };
}

/** A nearby pose, moved and stretched a little. Half of the time the template lies another way round. */
export function varyPose(pose: Pose, transform: Transform, random: Random): Pose {
  const about = (reach: number): number => reach * (2 * random() - 1);
  const angle = transform === 'axes' ? (Math.PI / 2) * Math.floor(4 * random()) : about(Math.PI);
  const first = Math.exp(about(0.3));
  const stretch = [first, 0, 0, transform === 'similarity' ? first : Math.exp(about(0.3))];
  const within = matrixProduct(rotationMatrix(random() < 0.5 ? 0 : angle), stretch);
  return {
    center: applyPose(pose, [about(0.3), about(0.3)]),
    matrix: matrixProduct(rotationMatrix(about(0.2)), matrixProduct(pose.matrix, within)),
  };
}
