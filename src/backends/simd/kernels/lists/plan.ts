// What a pass over short lists is told. The host writes it as 32-bit words, in this order: `PLAN_FIELDS` in
// backends/simd/lists/plan.ts.

@unmanaged
export class Plan {
  features: usize;
  columns: usize;
  /** The length of a list, and how many of its places have memberships. */
  length: usize;
  nearest: usize;
  /** The centers as points and their number, their panels, and a list of the panels' addresses. */
  centers: usize;
  centerCount: i32;
  panels: usize;
  panelCount: usize;
  panelList: usize;
  /** The features of the panels' codes, and the slack of a product of such codes. */
  codedFeatures: usize;
  slack: i32;
  /** The panels of the axes that the rows are projected on, how many axes there are, and a projection's error. */
  axes: usize;
  axisCount: usize;
  axisError: f32;
  /** The groups that a row is compared with, or 0 for all centers. */
  probes: usize;
  groups: usize;
  /** For each group and one more, the index of its first panel. */
  groupStarts: usize;
  heads: usize;
  headPanels: usize;
  headPanelList: usize;
  /** For each center, what the rule adds to its distances, or 0 if it adds nothing. */
  offsets: usize;
  hasCosts: u32;
  /** For each center, its price, or 0 if there are none. */
  prices: usize;
  /** Which distance it is, by the constants in formulas.ts. */
  formula: u32;
  /** The bytes of a row's scores, at most. */
  scoreBytes: usize;
  /** For each row of a batch: its point, label, sum of memberships, weight and cost. */
  points: usize;
  labels: usize;
  totals: usize;
  rowWeights: usize;
  costs: usize;
  /** For each place in a row's list: the cluster, its distance, and the row's membership and weight in it. */
  clusters: usize;
  distances: usize;
  memberships: usize;
  weights: usize;
  /** For each cluster: four tallies, and then its moments, all in f64. */
  sums: usize;
  /** The offsets in a thread's own memory. */
  codesAt: usize;
  reducedAt: usize;
  entriesAt: usize;
  scoresAt: usize;
  summaryAt: usize;
  probedAt: usize;
  cursorsAt: usize;
  rowPanelsAt: usize;
}
