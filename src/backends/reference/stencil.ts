import { REACH, STRAY_REACH, type StencilBackend } from '../../engine/stencil.js';

export function open(): StencilBackend {
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    async smooth({ guide, values, margin, offsets, rank, reach }, into) {
      for (let cell = margin; cell < margin + into[0].length; cell++) {
        const distances = offsets.map((step) =>
          guide.reduce((total, plane) => total + (plane[cell + step] - plane[cell]) ** 2, 0),
        );
        const stray = STRAY_REACH * distances.toSorted((a, b) => a - b)[rank - 1];
        const own = Math.min(REACH.most, Math.max(REACH.least, reach, stray));
        const weights = distances.map((distance) => Math.max(0, 1 - distance / own) ** 2);
        const mass = weights.reduce((total, weight) => total + weight, 1);
        for (const [at, plane] of values.entries())
          into[at][cell - margin] =
            plane[cell] +
            weights.reduce((total, weight, k) => total + weight * (plane[cell + offsets[k]] - plane[cell]), 0) / mass;
      }
    },
    close: async (): Promise<void> => {},
  };
}
