// A pass over the lines of two tables, with sums for each run of features. The host adds up the runs.
// One of the flags SQUARES, FIXED, LOGS, MOVES and CLEARS says which pass it is.
@include parts/sparse

// A number for each cluster: its scale, the floor, or the factor of its move.
@group(0) @binding(1) var<storage, read> given: array<vec4f>;
@group(0) @binding(2) var<storage, read> source: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> written: array<vec4f>;
// For each run, a line of sums and a line of whole numbers.
@group(0) @binding(4) var<storage, read_write> sums: array<vec4u>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let own = invocation(id, groups);
  let run = own / QUADS;
  let quad = own % QUADS;
  if run * RUN >= step.items {
    return;
  }
  let number = given[quad];
  var sum = Fixed();
  for (var feature = run * RUN; feature < min(step.items, (run + 1u) * RUN); feature++) {
    let at = feature * QUADS + quad;
    let value = source[at];
    if SQUARES {
      sum.fraction += value * value;
    } else if FIXED {
      sum = addSquare(sum, value, number);
    } else if LOGS {
      let logarithm = select(log(1.0 + value / number), ZERO, value <= ZERO);
      written[at] = logarithm;
      sum.fraction += value - number * logarithm;
    } else if MOVES {
      let after = select(written[at], number * value, number > ZERO);
      let difference = after - written[at];
      written[at] = after;
      sum.fraction += difference * difference;
    } else if CLEARS {
      written[at] = ZERO;
    }
  }
  sums[2u * run * QUADS + quad] = bitcast<vec4u>(sum.fraction);
  sums[(2u * run + 1u) * QUADS + quad] = sum.whole;
}
