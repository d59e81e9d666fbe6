/** The short help of `fit`. `--help-all` has every flag, from the options' own definitions. */
import type { Command } from 'commander';

const HELP = `Usage: softmeans fit FILE [options]

Clusters the rows of a table, and says what each cluster is.

Examples:
  softmeans fit cars.json -k 3 --scale zscore
  softmeans fit cars.json -k auto --scale zscore --report report.html
  softmeans fit cars.json --scale zscore -o rows.csv --model model.json
  softmeans fit movies.json --algorithm noise-fcm --scale zscore --label Title

FILE is CSV, JSON, Parquet, Arrow, .xlsx, ARFF, .npy, .npz or a folder of
parts. - is standard input.

Clusters:
  -k, --clusters <n>       how many, or auto to choose (default: 3)
  --algorithm <name>       see "softmeans algorithms" (default: fcm)
  --m <value>              how fuzzy, above 1 (default: auto)
  --order <size|center>    number them from the largest, or by their centers
  --reject-rate <share>    with noise-fcm and the like: the share of outliers
  --names <a,b>            a name for each cluster
  --init <model>           start from a saved model, and show what has changed
  --seed <n>               the seed of all random choices (default: 0)

Columns:
  --features <a,b>         the columns to use (default: all that hold numbers)
  --ignore <a,b>           columns to leave out
  --scale <how>            zscore, robust or minmax: for different units
  --log [a,b]              use the logarithms of these skewed columns, or of all
  --column-weights <a=9>   make some columns count more, or less
  --metric <name>          cosine, correlation or geographic
  --encode [a,b]           use categories too: these, or all columns of text
  --missing <what>         skip, keep or error: for incomplete rows (default: skip)
  --missing-values <a,b>   more values that mean missing, such as -9999
  --label <column>         names the rows (default: text that tells them apart)
  --weights <column>       each row's weight
  --truth <column>         known classes, to score the result against

Results:
  -o, --out <file>         the rows with their clusters and memberships, as
                           .csv, .tsv, .json, .jsonl, .parquet or .npy
  --keep <a,b>             the input's columns that --out repeats (default: all)
  --top <k>                in --out, only each row's k largest memberships
  --distances              in --out, also each row's distance from each cluster
  --model <file>           save the model, for "softmeans predict"
  --report <file>          draw the result, as one HTML file
  --profiles <file>        each cluster's size, means and medians, as a table
  --assess                 also measure how stable each cluster is
  --json                   print the result as one JSON object

Large jobs:
  --effort quick           a rougher answer, sooner
  --memory-limit <size>    keep rows past this on disk, as in 256MB
  --checkpoint <file>      save progress here; the same command resumes from it
  --redis <url>            fit on the machines that run "softmeans worker"

More:
  --help-all               every flag: those of each algorithm, of reading a
                           file, of the search and of the back ends
  -h, --help               this page
`;

export function addShortHelp(command: Command): void {
  const whole = command.helpInformation.bind(command);
  let wantsAll = false;
  command.helpInformation = (context): string => (wantsAll ? whole(context) : HELP);
  command.option('--help-all', 'display help with every flag').on('option:help-all', () => {
    wantsAll = true;
    command.help();
  });
}
