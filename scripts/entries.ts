/** The entries of the build for Node, by the names of their files. */
export const NODE_ENTRIES = {
  index: 'src/index.ts',
  io: 'src/io/index.ts',
  vision: 'src/vision/index.ts',
  report: 'src/report/index.ts',
  distributed: 'src/distributed/index.ts',
  decoder: 'src/io/formats/columnar/decoder.ts',
  formatter: 'src/io/formats/csv/formatter.ts',
  heartbeat: 'src/distributed/worker/heartbeat.ts',
  cli: 'src/cli/main.ts',
};

/** What every build for Node has in common. */
export const NODE_BUILD = {
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  platform: 'node',
  alias: { '#platform': './src/platform/node.ts' },
} as const;
