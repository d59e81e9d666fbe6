import { LEAST_MASS, MASS, type Prototypes, type Sums, type Update } from '../passes.js';

/** v = Σ w x / Σ w. An empty cluster keeps its center. */
export const mean: Update = {
  shader: 'mean',
  apply(prototypes: Prototypes, { tallies, moments }: Sums): Prototypes {
    const features = prototypes.centers.length / prototypes.clusters;
    const centers = prototypes.centers.map((previous, at) => {
      const mass = tallies[MASS][Math.floor(at / features)];
      return mass > LEAST_MASS ? moments[at] / mass : previous;
    });
    return { ...prototypes, centers };
  },
};
