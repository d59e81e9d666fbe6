// The holes of the passes. They are places in the function table, which the host fills with a recipe's parts.

/** The table slot of the distance, (tile), which fills the plane of distances. */
export const DISTANCE: u32 = 1;
/** The table slot of the membership rule, (), which fills the planes of memberships and weights from the distances. */
export const MEMBERSHIP: u32 = 2;
/**
 * The table slot of the last step. In a sweep, (tile, sums): adds the weighted rows to the moments. In `pairwise`,
 * (tile, line): the reduction.
 */
export const SUMS: u32 = 3;
