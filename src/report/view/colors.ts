import type { Legend } from '../report-data.js';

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

/** A color for a cluster past those above. The hues turn by the golden angle, so that near numbers differ most. */
function furtherColor(label: number): string {
  const turn = label * 2.39996;
  const lightness = [150, 105, 175][label % 3];
  const channels = [0, 1, 2].map((third) => Math.round(lightness + 72 * Math.cos(turn - (2 * Math.PI * third) / 3)));
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** The color of a cluster. An outlier, and a row without a label, are grey. */
export function colorOf(label: number | null, { colors }: Legend = {}): string {
  return label === null || label < 0 ? '#8a8f98' : (colors?.[label] ?? COLORS[label] ?? furtherColor(label));
}
