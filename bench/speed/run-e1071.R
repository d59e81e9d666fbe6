# cmeans of e1071. The caller times the lines that it prints at each iteration.
if (!requireNamespace("e1071", quietly = TRUE)) quit(status = 3)
words <- commandArgs(trailingOnly = TRUE)
sizes <- as.integer(words[2:5])

resident <- function(field) {
  if (!file.exists("/proc/self/status")) return(0)
  1024 * as.numeric(gsub("[^0-9]", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
}

x <- matrix(readBin(words[1], "numeric", sizes[1] * sizes[2], size = 4), sizes[1], byrow = TRUE)
invisible(gc())
before <- resident("VmRSS")
run <- function(iterations, verbose) {
  e1071::cmeans(x, x[seq_len(sizes[3]), ], iter.max = iterations, m = 2, verbose = verbose, control = list(reltol = 1e-300))
}
invisible(run(2 * sizes[4], TRUE))
extra <- resident("VmHWM") - before
centers <- paste(sprintf("%.9g", t(run(sizes[4], FALSE)$centers)), collapse = ",")
cat(sprintf('\n{"extraBytes":%.0f,"centers":[%s]}\n', extra, centers))
