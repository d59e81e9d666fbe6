/** Generated data to try things on. */
import { markedClasses, normal, ringAndBall } from '../bench/accuracy/generated.js';
import { clutteredPicture } from '../bench/accuracy/pictures.js';
import { boundaryScene } from '../bench/accuracy/scenes.js';
import type { Category } from '../src/data/matrix.js';
import { createRandom } from '../src/math/random.js';
import type { Image } from '../src/vision/image.js';

export interface Sample {
  make(): Category[][] | Image;
  /** One that suits it. */
  algorithm: string;
  options?: Record<string, unknown>;
}

function blobs(rows: number, features: number, clusters: number, spread: number, strays: number = 0): number[][] {
  const random = createRandom(3);
  const centers = Array.from({ length: clusters }, (_, i) =>
    Array.from(
      { length: features },
      (_, j) => (j < 2 ? 3 * Math.cos((2 * Math.PI * i) / clusters + 1.6 * j + 0.4) : 0) + 2 * random(),
    ),
  );
  return Array.from({ length: rows }, (_, row) =>
    centers[row % clusters].map((value) => (row < strays ? 16 * random() - 7 : value + spread * normal(random))),
  );
}

export const SAMPLES: Record<string, Sample> = {
  'Soft clusters': { make: () => blobs(1500, 2, 4, 0.95), algorithm: 'fcm', options: { clusters: 4 } },
  'With noise': { make: () => blobs(1200, 2, 3, 0.6, 150), algorithm: 'noise-fcm' },
  'Ring and ball': {
    make: () => ringAndBall(0, 600).rows,
    algorithm: 'kernel-fcm',
    options: { clusters: 2, sigma: 0.4 },
  },
  Categories: { make: () => markedClasses(0).rows, algorithm: 'fkmawcw' },
  Curves: { make: () => boundaryScene(1).rows, algorithm: 'boundaries' },
  'A picture': { make: () => clutteredPicture(1).image, algorithm: 'template-shells' },
  '200,000 rows': { make: () => blobs(200000, 12, 8, 0.5), algorithm: 'fcm', options: { clusters: 8 } },
};
