export const VECTOR: usize = 16;
export const LINE: usize = 2 * VECTOR;
export const FLOAT: usize = 4;

export function storeLine(out: usize, low: v128, high: v128, takesRoot: bool): void {
  v128.store(out, takesRoot ? f32x4.sqrt(low) : low);
  v128.store(out, takesRoot ? f32x4.sqrt(high) : high, VECTOR);
}
