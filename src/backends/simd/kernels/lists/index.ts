// The entry of a module of its own, which only fits with short lists load.
export { entropy } from '../membership/entropy';
export { fuzzy } from '../membership/fuzzy';
export { hard } from '../membership/hard';
export { noise } from '../membership/noise';
export { MEMBERSHIP } from '../parts';
export { scratchBytes, setAddresses, setRule, setShape, TILE_ROWS } from '../tile';
export { fillPanels, panelBytes, pricePanels } from './panels';
export { codedBytes, dotProducts, pointBytes } from './rows';
export { reduceCenters, searchLists } from './search';
export { sumLists } from './weigh';
