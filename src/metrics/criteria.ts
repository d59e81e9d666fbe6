/** The indices that can choose the number of clusters: 1 where more is better, −1 where less is. */
export const CRITERIA = {
  silhouette: 1,
  fuzzySilhouette: 1,
  calinskiHarabasz: 1,
  daviesBouldin: -1,
  xieBeni: -1,
  wb: -1,
  partitionCoefficient: 1,
  partitionEntropy: -1,
} as const;

export type Criterion = keyof typeof CRITERIA;
