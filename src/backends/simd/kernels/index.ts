export { assign } from './assign';
export { euclidean } from './distance/euclidean';
export { fuzzy } from './membership/fuzzy';
export { hard } from './membership/hard';
export { DISTANCE, MEMBERSHIP, SUMS } from './parts';
export { means } from './sums/means';
export { sweep } from './sweep';
export { scratchBytes, setAddresses, setRule, setShape, TILE_ROWS } from './tile';
