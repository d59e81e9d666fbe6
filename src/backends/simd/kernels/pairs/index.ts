// The kernels that compare rows with targets. A row's values lie together. Targets lie in tiles of eight, with a line
// of two vectors for each feature. Each kernel writes one tile's distances from some rows.

export { warp } from './dtw';
export { sumWithGaps } from './gaps';
export { multiply, sumAbsolutes, sumSquares } from './sums';
