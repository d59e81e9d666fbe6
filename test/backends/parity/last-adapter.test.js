import { ADAPTERS } from '../../support/devices.js';
import { EVERY_KIND, named, paritySuite } from '../../support/parity.js';

// This adapter is slow to compile. The browser's tests run every algorithm on it.
paritySuite(ADAPTERS.at(-1), named('pfcm', 'kernel-fcm'), EVERY_KIND);
