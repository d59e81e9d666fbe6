import { ADAPTERS } from '../../support/devices.js';
import { EVERY_KIND, named, paritySuite } from '../../support/parity.js';

paritySuite('simd');
// How rows are moved depends on the passes, and not on their parts. The named ones use the passes in ways of their own.
paritySuite(ADAPTERS[0], [...EVERY_KIND, ...named('fpcm', 'kernel-sequential', 'cdibm', 'spc')]);
