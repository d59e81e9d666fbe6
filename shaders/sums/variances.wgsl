// The variances are the first two bands of the covariances.
@include sums/covariances
