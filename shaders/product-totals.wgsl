// The second kernel of a product: adds the runs, in order, to what is kept of the results.
@include parts/product

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  enter(group.x, index);
  let column = group.y;
  var sum = ZERO;
  for (var run = 0u; run * RUN_QUADS < piece.quads; run++) {
    sum += partials[partialIndex(run, column)];
  }
  let kept = select(1.0, keep[column], piece.firstQuad == 0u);
  results[resultIndex(column)] = kept * results[resultIndex(column)] + sum;
}
