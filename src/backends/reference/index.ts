export { createShares, type Matching } from './parts.js';
export { RowRule } from './rows.js';
export { DISTANCES, KERNELS, MEMBERSHIPS } from './tables.js';
