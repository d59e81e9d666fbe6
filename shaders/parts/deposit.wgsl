// A kernel's private sums, and the partial sums of its workgroup. The kernel says where each belongs with `slotOf(k)`.

// [group][quad][tallies, then moments]
@group(0) @binding(5) var<storage, read_write> partials: array<vec4f>;

var<private> sums: array<vec4f, ACCUMULATORS>;

// Past the end for what does not exist.
fn sumSlot(quad: u32, column: u32) -> u32 {
  return select(SUM_VECTORS, quad * SUM_COLUMNS + column, quad < QUADS && column < SUM_COLUMNS);
}
