import { ADAPTERS } from '../support/devices.js';
import { paritySuite } from '../support/parity.js';

paritySuite('simd');
paritySuite(ADAPTERS[0]);
