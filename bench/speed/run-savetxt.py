"""NumPy's savetxt, on a table of f32 with seven digits."""
import json
import sys
import time

try:
    import numpy
except ImportError:
    sys.exit(3)

table = numpy.random.default_rng(1).random((int(sys.argv[1]), int(sys.argv[2])), numpy.float32)
began = time.perf_counter()
numpy.savetxt(sys.argv[3], table, "%.7g", ",")
print(json.dumps({"seconds": time.perf_counter() - began}))
