import { ADAPTERS } from '../../support/devices.js';
import { paritySuite } from '../../support/parity.js';

paritySuite(ADAPTERS[0]);
