/** Generated data to try things on. */
import { intuitionisticClasses, markedClasses, normal, ringAndBall } from '../bench/accuracy/generated.js';
import { clutteredPicture } from '../bench/accuracy/pictures.js';
import { boundaryScene, rangeScene } from '../bench/accuracy/scenes.js';
import type { Category } from '../src/data/matrix.js';
import { npyStart } from '../src/data/npy-start.js';
import { createRandom } from '../src/math/random.js';
import type { Image } from '../src/vision/image.js';

export interface Sample {
  /** The bytes of a table's file, or a picture. */
  make(): Uint8Array | Image;
  /** One that suits it. */
  algorithm: string;
  values?: Record<string, string>;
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

/** Profiles that rise, fall, peak or swing, at any level and with any amplitude. */
function timeCourses(): number[][] {
  const random = createRandom(3);
  const courses = [
    (time: number) => time,
    (time: number) => 1 - time,
    (time: number) => Math.sin(Math.PI * time),
    (time: number) => Math.sin(12 * time) / 2,
  ];
  return Array.from({ length: 600 }, (_, row) => {
    const level = normal(random);
    const size = 0.5 + 2 * random();
    return Array.from({ length: 12 }, (__, step) => level + size * courses[row % 4](step / 11) + 0.3 * normal(random));
  });
}

function csvOf(rows: readonly Category[][], names: readonly string[] = ['x', 'y', 'z']): Uint8Array {
  const header = rows[0].map((_, col) => names[col] ?? `column_${col + 1}`);
  return new TextEncoder().encode([header, ...rows].join('\n'));
}

function npyOf(rows: readonly number[][]): Uint8Array {
  const start = npyStart('f4', [rows.length, rows[0].length], false);
  const bytes = new Uint8Array(start.length + 4 * rows.length * rows[0].length);
  bytes.set(start);
  new Float32Array(bytes.buffer, start.length).set(rows.flat());
  return bytes;
}

export const SAMPLES: Record<string, Sample> = {
  'Soft clusters': { make: () => csvOf(blobs(1500, 2, 4, 0.95)), algorithm: 'fcm', values: { clusters: '4' } },
  'With noise': { make: () => csvOf(blobs(1200, 2, 3, 0.6, 150)), algorithm: 'noise-fcm' },
  'Ring and ball': {
    make: () => csvOf(ringAndBall(0, 600).rows),
    algorithm: 'kernel-fcm',
    values: { clusters: '2', sigma: '0.4' },
  },
  'Time courses': {
    make: () =>
      csvOf(
        timeCourses(),
        Array.from({ length: 12 }, (_, step) => `hour ${2 * step}`),
      ),
    algorithm: 'fcm',
    values: { clusters: '4', metric: 'correlation' },
  },
  Categories: { make: () => csvOf(markedClasses(0).rows, []), algorithm: 'fkmawcw' },
  'Degrees of belief': { make: () => csvOf(intuitionisticClasses(0, false).rows, []), algorithm: 'ifpcm' },
  'Intervals of belief': { make: () => csvOf(intuitionisticClasses(0, true).rows, []), algorithm: 'ivifpcm' },
  Curves: { make: () => csvOf(boundaryScene(1).rows), algorithm: 'boundaries' },
  Surfaces: { make: () => csvOf(rangeScene(1, 96).rows), algorithm: 'surfaces' },
  'A picture': { make: () => clutteredPicture(1).image, algorithm: 'template-shells' },
  '200,000 rows': { make: () => npyOf(blobs(200000, 12, 8, 0.5)), algorithm: 'fcm', values: { clusters: '8' } },
};
