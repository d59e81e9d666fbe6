export { decodeImage, encodePng } from './codec.js';
export { type ColorSpace, colorFeatures } from './color.js';
export { type EdgeOptions, edgePoints } from './edges.js';
export type { Image } from './image.js';
export { type RangeOptions, type RangePoints, rangePoints } from './range.js';
export type { Volume } from './segmentation/raster.js';
export { type Segmentation, type SegmentOptions, segment } from './segmentation/segment.js';
