import { gradeOfDetection, templateShells } from '../../src/index.js';
import { type Check, SEEDS } from './check.js';
import { templateScene } from './scenes.js';

/**
 * The transform, its templates with their copies, the bound and the paper's mean. The seeds take the templates in turn.
 */
const SCENES = [
  ['similarity', { circle: 5, square: 3, star: 3, 'crossed-square': 4, u: 4 }, 0.95, 0.9],
  ['axes', { circle: 3, square: 3, arrow: 4, s: 4 }, 0.9, 0.82],
  ['affine', { circle: 3, square: 3, star: 4, arrow: 4 }, 0.85, 0.69],
] as const;

export async function* templates(): AsyncIterable<Check> {
  for (const [transform, copiesOf, bound, paper] of SCENES) {
    const list = Object.entries(copiesOf);
    let total = 0;
    for (let seed = 0; seed < SEEDS; seed++) {
      const [template, copies] = list[seed % list.length];
      const { rows, shapes } = templateScene(template, transform, copies, 100 + seed);
      total += gradeOfDetection((await templateShells(rows, { template, transform, seed })).shapes ?? [], shapes);
    }
    yield {
      name: `template-shells, ${transform}: mean grade of detection`,
      ours: total / SEEDS,
      must: ['≥', bound],
      paper,
    };
  }
}
