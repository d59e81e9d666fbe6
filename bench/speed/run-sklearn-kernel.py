"""scikit-learn's Gaussian kernel. Further arguments: "product" or "svm", and sigma."""
import json
import sys
import time

try:
    import numpy
    from sklearn.metrics.pairwise import rbf_kernel
    from sklearn.svm import OneClassSVM
except ImportError:
    sys.exit(3)

rows, features, clusters = map(int, sys.argv[2:5])
x = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features)
gamma = 0.5 / float(sys.argv[7]) ** 2


def fuzzy_weights(distances):
    inverse = 1 / numpy.maximum(distances, 1e-30)
    return (inverse / inverse.sum(axis=1, keepdims=True)) ** 2


def product():
    """The product in the first iteration of kernel FCM, in the precision and the chunks that are fastest here."""
    weights = fuzzy_weights(2 - 2 * rbf_kernel(x.astype(float), x[:clusters].astype(float), gamma))
    shares = weights / weights.sum(axis=0)
    times = {}
    for kind in (numpy.float32, numpy.float64):
        for chunk in (16, 64, 256, 1024):
            y, w = x.astype(kind), shares.astype(kind)
            began = time.perf_counter()
            products = numpy.vstack([rbf_kernel(y[at:at + chunk], y, gamma) @ w for at in range(0, rows, chunk)])
            times[f"{kind.__name__}, {chunk} rows a chunk"] = 1000 * (time.perf_counter() - began)
    distances = 1 - 2 * products + (shares * products).sum(axis=0)
    best = min(times, key=times.get)
    return {"milliseconds": times[best], "note": best, "objective": (fuzzy_weights(distances) * distances).sum()}


def svm():
    began = time.perf_counter()
    labels = OneClassSVM(gamma=gamma, nu=0.1).fit_predict(x)
    return {"seconds": time.perf_counter() - began, "labels": numpy.minimum(labels, 0).tolist()}


print(json.dumps(product() if sys.argv[6] == "product" else svm()))
