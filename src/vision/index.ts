export { decodeImage, encodePng } from './codec.js';
export { type ColorSpace, colorFeatures } from './color.js';
export { type EdgeOptions, edgePoints } from './edges.js';
export type { Image } from './image.js';
export { type RangeOptions, type RangePoints, rangePoints } from './range.js';
export type { SegmentOptions } from './segmentation/plan.js';
export type { Volume } from './segmentation/raster.js';
export { type Segmentation, segment } from './segmentation/segment.js';
