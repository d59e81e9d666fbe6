/**
 * The membership rules, in the JavaScript that gpu.js compiles.
 * Their formulas are explained in the reference back end. A shader has one output, so a rule has two steps.
 * `pool` looks at all of a row's distances, `@(i)`, and sets `nearest` and `total`.
 * `share` then looks at one, `D`, and sets the membership `u`, the typicality `t`, the weight `w` and the terms.
 */
import type { RuleName } from '../../engine/parts.js';
import { ON_CENTER } from '../../engine/passes.js';

export interface RuleSource {
  pool?: string;
  share: string;
}

const EACH = 'for (let i = 0; i < CLUSTERS; i++)';

/** The source of the fuzzy rule, with distances as `of` gives them, and one more cluster at the distance `rival`. */
function fuzzy(
  of: (distance: string, cluster: string) => string = (distance) => distance,
  rival?: string,
): Required<RuleSource> {
  const ratio = (distance: string): string =>
    `(${distance} <= nearest ? 1 : raise(nearest / ${distance}, 1 / (m - 1)))`;
  return {
    pool: `nearest = ${rival ?? of('@(0)', '0')};
      ${EACH} { nearest = Math.min(nearest, ${of('@(i)', 'i')}); }
      ${rival ? `total = ${ratio(rival)};` : ''}
      ${EACH} { const other = ${of('@(i)', 'i')}; total += ${ratio('other')}; }`,
    share: `const own = ${of('D', 'cluster')}; u = ${ratio('own')} / total; w = raise(u, m);
      ${rival ? `const lost = ${ratio(rival)} / total;` : ''}`,
  };
}

function more({ pool, share }: RuleSource, rest: string): RuleSource {
  return { pool, share: share + rest };
}

function sides(distance: string, cluster: string): string {
  const [inner, outer, weight] = [0, 1, 2].map((k) => `scalars[${k}][${cluster}]`);
  return `const inside = ${distance} + (1 - ${weight}) * Math.max(0, ${distance} - ${inner});
    const outside = ${inner} + ${weight} * Math.max(0, ${outer} - ${distance});`;
}

export const RULE_SOURCES: Partial<Record<RuleName, RuleSource>> = {
  hard: {
    pool: `nearest = @(0); ${EACH} { if (@(i) < nearest) { nearest = @(i); total = i; } }`,
    share: 'if (Math.abs(total - cluster) < 0.5) { u = 1; w = 1; }',
  },
  fuzzy: fuzzy(),
  entropy: {
    pool: `nearest = @(0) + scalars[1][0];
      ${EACH} { nearest = Math.min(nearest, @(i) + scalars[1][i]); }
      ${EACH} { total += Math.exp((nearest - (@(i) + scalars[1][i])) / scalars[0][0]); }`,
    share: `u = Math.exp((nearest - (D + scalars[1][cluster])) / scalars[0][0]) / total; w = u;
      term0 = u * (nearest - scalars[0][0] * Math.log(total));`,
  },
  fcs: more(
    fuzzy((distance, cluster) => `Math.max(0, ${distance} - scalars[0][${cluster}])`),
    'term0 = w * (D - scalar);',
  ),
  noise: more(
    fuzzy(undefined, 'scalars[0][0]'),
    't = u; term0 = w * D; if (cluster < 1) { term0 += raise(lost, m) * scalar; }',
  ),
  possibilistic: {
    share:
      't = 1 / (1 + raise(D / scalar, 1 / (m - 1))); u = t; w = raise(t, m); term0 = w * D + scalar * raise(1 - t, m);',
  },
  exponential: { share: 'u = Math.exp(-D / scalar); t = u; w = u; term0 = -scalar * u;' },
  sparse: {
    share: `u = D <= scalar ? 1 : Math.max(alpha, raise(scalar / D, 1 / (m - 1))); t = u;
      if (u > alpha) { w = raise(u, m); }
      term0 = u * Math.min(D, scalar) + m * scalar * (1 - u);`,
  },
  pfcm: more(
    fuzzy(),
    `t = 1 / (1 + raise(b * D / scalar, 1 / (eta - 1))); w = a * w + b * raise(t, eta);
    term0 = w * D + scalar * raise(1 - t, eta);`,
  ),
  fpcm: more(
    fuzzy(),
    `term1 = raise(2, Math.min(60, -Math.log2(Math.max(D, ${ON_CENTER})) / (eta - 1) - scalar));
    t = Math.min(1, term1); w += raise(t, eta); term0 = w * D;`,
  ),
  epcm: {
    pool: `for (let round = 0; round <= CLUSTERS; round++) {
        let slope = 0; let level = 0;
        ${EACH} { ${sides('@(i)', 'i')} if (outside > total) { level += outside / (inside + outside); slope += 1 / (inside + outside); } }
        if (slope <= 0 || (level - 1) / slope <= total) { break; }
        total = (level - 1) / slope;
      }`,
    share: `${sides('D', 'cluster')} u = Math.max(0, outside - total) / (inside + outside); t = u; w = u * u;
      term1 = (1 - u) * (1 - u); term0 = w * inside + term1 * outside; term2 = term1 * D;
      term3 = (1 - Math.abs(2 * u - 1)) * (1 - Math.abs(2 * u - 1));`,
  },
};
