import { paritySuite } from '../../support/parity.js';

paritySuite('simd');
