// One line for each algorithm. It is then exported, known to `fit` and the command line, and tested.

export * from './categorical/fkmawcw.js';
export * from './categorical/fuzzy-kmodes.js';
export * from './density/cdibm.js';
export * from './kernel/kernelised.js';
export * from './kernel/one-class-pcm.js';
export * from './means/competitive.js';
export * from './means/entropy-fcm.js';
export * from './means/fcm.js';
export * from './means/gustafson-kessel.js';
export * from './means/kmeans.js';
export * from './means/sequential.js';
export * from './possibilistic/entropy-pcm.js';
export * from './possibilistic/epcm.js';
export * from './possibilistic/fpcm.js';
export * from './possibilistic/ifpcm.js';
export * from './possibilistic/noise-fcm.js';
export * from './possibilistic/pcm.js';
export * from './possibilistic/pfcm.js';
export * from './possibilistic/sparse-pcm.js';
export * from './shells/boundaries.js';
export * from './shells/quadric-shells.js';
export * from './shells/surfaces.js';
export * from './shells/template-shells.js';
export * from './streaming/spc.js';
export * from './weighted/fcs.js';
export * from './weighted/rdvwkfc.js';
