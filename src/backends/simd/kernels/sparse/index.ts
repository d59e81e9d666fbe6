// The entry of a module of its own, which only sparse rows load. engine/sparse.ts has the contract of its passes.
export { entropy } from '../membership/entropy';
export { fuzzy } from '../membership/fuzzy';
export { hard } from '../membership/hard';
export { noise } from '../membership/noise';
export { possibilistic } from '../membership/possibilistic';
export { MEMBERSHIP } from '../parts';
export { scratchBytes, setAddresses, setRule, setShape, TILE_ROWS } from '../tile';
export { searchRows } from './search';
export { sortCells, sumColumns, sumTallies } from './sums';
export { clearLines, moveLines, sumLogs, sumSquares } from './tables';
