const COLORS = [
  '#4269d0',
  '#e8a012',
  '#ef5b47',
  '#2fae94',
  '#a463f2',
  '#e873b0',
  '#5c9e2e',
  '#6fa8f0',
  '#9c6b4e',
  '#a3a81f',
];

/** The color of a cluster. An outlier, and a row without a label, are grey. */
export function colorOf(label: number | null): string {
  return label === null || label < 0 ? '#8a8f98' : COLORS[label % COLORS.length];
}
