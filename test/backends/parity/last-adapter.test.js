// This adapter keeps no compiled shaders. The browser's tests run each distinct case on it, at the narrow shape.
import { named } from '../../support/cases.js';
import { ADAPTERS } from '../../support/devices.js';
import { MANY, movingSuite, paritySuite, WIDE } from '../../support/parity.js';

paritySuite(ADAPTERS.at(-1), named('pfcm'), () => [WIDE, MANY]);
paritySuite(ADAPTERS.at(-1), named('gustafson-kessel'), () => [WIDE]);
movingSuite(ADAPTERS.at(-1), named('pfcm'));
