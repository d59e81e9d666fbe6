import { CASES } from '../support/cases.js';
import { ADAPTERS } from '../support/devices.js';
import { paritySuite } from '../support/parity.js';

// How rows are moved depends on the passes, and not on their parts. This adapter is slow to compile.
paritySuite(
  ADAPTERS.at(-1),
  CASES.filter(({ title }) => ['pfcm', 'gustafson-kessel', 'kernel-fcm', 'fkmawcw'].includes(title)),
);
