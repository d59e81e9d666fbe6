"""scikit-fuzzy's cmeans, ours with the same arguments, and a default FCM with the same m."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy
from softmeans import FCM
from softmeans.skfuzzy import cmeans

try:
    import skfuzzy
except ImportError:
    sys.exit(3)

M = 1.3
rows, features, clusters = map(int, sys.argv[2:5])
data = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features).astype(numpy.float64)
FCM(clusters).fit(data[:1000])


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = call()
    return time.perf_counter() - began, result


theirs, peer = timed(lambda: skfuzzy.cmeans(data.T, clusters, M, 0.005, 1000, seed=0))
ours, same = timed(lambda: cmeans(data.T, clusters, M, 0.005, 1000, seed=0))
estimator, model = timed(lambda: FCM(clusters, m=M).fit(data))
checks = {"difference": abs(peer[0] - same[0]).max(), "excess": model.objective_ / peer[4][-1]}
print(json.dumps({"theirs": theirs, "cmeans": ours, "estimator": estimator, **checks}))
