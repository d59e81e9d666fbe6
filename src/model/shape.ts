/** A shell that was found, in the data's units. Angles are in radians, from the first feature towards the second. */
export interface Shape {
  /** A template's name, or a type such as `'line'`, `'circle'`, `'ellipse'`, `'plane'`, `'sphere'` or `'cone'`. */
  type: string;
  /** How fully points cover the shape: about 1 if it has one at every spacing. */
  density: number;
  /** Chance would give 10^−significance such shapes in such a scene. `template-shells` and `boundaries` give it. */
  significance?: number;
  /** The center of the shape. A cone's is its apex. A shape without one has the middle of its points. */
  center: number[];
  /** Points to join with lines, which draw the shape. */
  outline: number[][];
  /** The positions in `outline` at which a new line begins. */
  breaks?: number[];
  /** The radius of a circle, a sphere or a cylinder. */
  radius?: number;
  /** The half-axes of an ellipse or an ellipsoid, the longest first. */
  radii?: number[];
  /** The direction of each half-axis in `radii`. */
  axes?: number[][];
  /** The angle of an ellipse's long axis, of a line, or of a template's first axis. */
  angle?: number;
  /** The normal of a line or a plane. */
  normal?: number[];
  /** The two ends of a line. */
  ends?: number[][];
  /** The axis of a cylinder or a cone. */
  axis?: number[];
  /** The angle between a cone's axis and its side, in radians. */
  halfAngle?: number;
  /** The equation of a quadric: f(x) = gᵀ A g + b·g + c = 0, with g = x − center. */
  equation?: {
    /** The matrix A of gᵀ A g + b·g + c = 0. */
    quadratic: number[][];
    /** The vector b of gᵀ A g + b·g + c = 0. */
    linear: number[];
    /** The number c of gᵀ A g + b·g + c = 0. */
    constant: number;
  };
  /** A template's vertices, where they lie now. */
  vertices?: number[][];
  /** The linear map from the template, once that is centered and scaled to a root mean square radius of 1. */
  matrix?: number[][];
  /** The size of a fitted template: the root of the determinant of `matrix`. */
  size?: number;
}

export function linesOf({ outline, breaks = [] }: Pick<Shape, 'outline' | 'breaks'>): number[][][] {
  return [0, ...breaks].map((start, at) => outline.slice(start, breaks[at]));
}
