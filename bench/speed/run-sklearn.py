"""KMeans of scikit-learn, in f32. An iteration is the difference between a long fit and a short one."""
import json
import sys
import time

from peak import peak

try:
    import numpy
    from sklearn.cluster import KMeans
    from threadpoolctl import threadpool_info
except ImportError:
    sys.exit(3)


def fit(iterations):
    began = time.perf_counter()
    model = KMeans(clusters, init=x[:clusters], n_init=1, max_iter=iterations, tol=0).fit(x)
    return model, time.perf_counter() - began


rows, features, clusters, checked = map(int, sys.argv[2:6])
x = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features)
before = peak()
times = []
for _ in range(5):
    (short, short_time), (long, long_time) = fit(checked), fit(checked + 30)
    times.append(1000 * (long_time - short_time) / (long.n_iter_ - short.n_iter_))
blas = [f"{pool['internal_api']} {pool.get('architecture', '')}" for pool in threadpool_info() if pool["user_api"] == "blas"]
print(json.dumps({
    "milliseconds": float(numpy.median(times)),
    "extraBytes": peak() - before,
    "centers": short.cluster_centers_.ravel().tolist(),
    "note": blas[0].strip() if blas else "no tuned BLAS",
}))
