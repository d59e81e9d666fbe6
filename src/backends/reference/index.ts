export { createShares, type Matching } from './parts.js';
export { RowRule } from './rows.js';
export { DISTANCE_FORMULAS, KERNELS, MEMBERSHIPS } from './tables.js';
