"""What run-warm-fit.ts measures, through the Python package."""

import json
import statistics
import sys
import timeit
from collections.abc import Callable

import numpy
from softmeans import FCM

rows, features, clusters, repeats = map(int, sys.argv[2:6])
data = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features)
model = FCM(clusters).fit(data)


def seconds(call: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(call, number=1, repeat=repeats))


fit, predict = seconds(lambda: FCM(clusters).fit(data)), seconds(lambda: model.predict(data))
print(json.dumps({"fit": fit, "predict": predict, "objective": model.objective_}))
