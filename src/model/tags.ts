/** What an algorithm can do, and what it promises. The fit, the tests and the reference all go by these. */
export interface Tags {
  /** What the rows are: points, in which each feature is a length, or categories. */
  input: 'points' | 'categories';
  /** What a row's memberships add up to. */
  membershipSum: 'one' | 'at-most-one' | 'any';
  /** Whether it has one way to start, and finds the number of clusters itself. */
  findsClusters: boolean;
  /** Whether its clusters are curves or surfaces among coordinates, and its model has `shapes`. */
  findsShapes: boolean;
  /** Whether it clusters a row by the values that it has, under `missing: 'keep'`. */
  takesMissing: boolean;
  /** Whether it takes more than 1,024 clusters, and the option `nearest`. */
  takesManyClusters: boolean;
  /** Whether it takes sparse rows as they are, with up to 1,048,576 features. Other algorithms make them dense. */
  takesSparse: boolean;
  /** Whether it exists for data with outliers, so that a row far beyond all others takes no part in its fit. */
  resistsOutliers: boolean;
  /** Whether it sees each row once, in order. It then scales the rows as they come, and has no iterations. */
  isOnePass: boolean;
  /** Whether it moves the centers after each row, unless an option says otherwise. */
  stepsAfterEachRow: boolean;
  /** Whether its updates run on the host, even where its sweeps run on a GPU. */
  updatesOnHost: boolean;
  /** Whether no iteration raises its objective. */
  isMonotone: boolean;
  /** Whether it runs on rows that lie with workers. */
  distributes: boolean;
}

/** The tags of an algorithm whose definition names none. */
export const USUAL_TAGS: Tags = {
  input: 'points',
  membershipSum: 'one',
  findsClusters: false,
  findsShapes: false,
  takesMissing: false,
  takesManyClusters: false,
  takesSparse: false,
  resistsOutliers: false,
  isOnePass: false,
  stepsAfterEachRow: false,
  updatesOnHost: false,
  isMonotone: true,
  distributes: true,
};
