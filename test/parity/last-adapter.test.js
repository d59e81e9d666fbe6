import { CASES } from '../support/cases.js';
import { ADAPTERS } from '../support/devices.js';
import { paritySuite } from '../support/parity.js';

const named = (...titles) => CASES.filter(({ title }) => titles.includes(title));

// This adapter is slow to compile. The browser's tests run every algorithm on it, and these take it through every kind
// of sweep, distance and sum. How rows are moved depends on the passes, and not on their parts.
paritySuite(
  ADAPTERS.at(-1),
  named('pfcm', 'kernel-fcm'),
  named(
    'kmeans',
    'fcm metric=kl',
    'pfcm',
    'epcm',
    'gustafson-kessel',
    'wfcs',
    'rdvwkfc',
    'kernel-fcm',
    'kernel-kmeans kernel=polynomial',
    'fkmawcw',
  ),
);
