// One line for each algorithm. It is then exported, known to `fit` and the command line, and tested.
export * from './means/fcm.js';
export * from './means/kmeans.js';
