// The sums of each group of rows, which `sweep-totals` adds up: [group][quad][moment], and then [group][quad][tally].
@group(0) @binding(5) var<storage, read_write> partials: array<vec4f>;

// The place of a sum among the totals: [quad][tallies, then moments]. Past the end for what does not exist.
fn sumSlot(quad: u32, column: u32) -> u32 {
  return select(SUM_VECTORS, quad * SUM_COLUMNS + column, quad < QUADS && column < SUM_COLUMNS);
}

fn momentIndex(group: u32, quad: u32, moment: u32) -> u32 {
  return (group * QUADS + quad) * MOMENTS + moment;
}

fn partialIndex(group: u32, slot: u32) -> u32 {
  let quad = slot / SUM_COLUMNS;
  let column = slot % SUM_COLUMNS;
  let ofTally = momentIndex(slab.groups, 0u, 0u) + (group * QUADS + quad) * TALLIES + column;
  return select(momentIndex(group, quad, column - TALLIES), ofTally, column < TALLIES);
}
