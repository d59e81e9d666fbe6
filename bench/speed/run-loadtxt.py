import json
import sys
import time

try:
    import numpy
except ImportError:
    sys.exit(3)

times = []
for _ in range(3):
    began = time.perf_counter()
    table = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
    times.append(1000 * (time.perf_counter() - began))
print(json.dumps({"milliseconds": float(numpy.median(times)), "sum": float(table.sum())}))
