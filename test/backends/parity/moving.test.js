// How rows reach a back end depends on the kind of sweep, not on the rule.
import { EVERY_KIND, named } from '../../support/cases.js';
import { ADAPTERS } from '../../support/devices.js';
import { movingSuite } from '../../support/parity.js';

const OWN_PASSES = named('sequential', 'kernel-fcm kernel=linear landmarks=8', 'one-class-pcm', 'cdibm', 'spc');

for (const target of ['simd', ADAPTERS[0]]) movingSuite(target, [...EVERY_KIND, ...OWN_PASSES]);
movingSuite(ADAPTERS.at(-1), named('pfcm', 'kernel-fcm'));
