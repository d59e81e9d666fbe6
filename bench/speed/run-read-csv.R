file <- commandArgs(trailingOnly = TRUE)[1]
times <- c()
for (turn in 1:3) times[turn] <- system.time(table <- read.csv(file, colClasses = "numeric"))[["elapsed"]]
cat(sprintf('{"milliseconds":%f,"sum":%.17g}\n', 1000 * median(times), sum(table)))
