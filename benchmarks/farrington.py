"""Runs Farrington flexible, from R's package surveillance. On Debian that is r-cran-surveillance."""

import subprocess
import tempfile
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd

# Noufaily's variant of the method, without a least number of cases.
_SCRIPT = """
suppressMessages(library(surveillance))
given <- commandArgs(TRUE)
series <- sts(as.matrix(read.csv(given[1])), frequency = 52)
settings <- list(
    range = tail(seq_len(nrow(series)), as.integer(given[2])), b = as.integer(given[3]), w = 3, noPeriods = 10,
    pastWeeksNotIncluded = 26, weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin",
    alpha = 0.01, limit54 = c(0, 4)
)
cost <- system.time(result <- suppressWarnings(farringtonFlexible(series, settings)))
cat(cost[["user.self"]] + cost[["sys.self"]], "\\n")
write.csv(rbind(result@control$pvalue, result@alarm), row.names = FALSE)
"""


@dataclass(frozen=True)
class Verdicts:
    p_values: np.ndarray  # [series, week]
    alarms: np.ndarray  # at α = 0.01
    cpu_seconds: float


def farrington(counts: np.ndarray, weeks: int, years: int) -> Verdicts:
    """Judges the last `weeks` of [series, week] counts, each on so many earlier years."""
    with tempfile.TemporaryDirectory() as scratch:
        file, script = Path(scratch, "counts.csv"), Path(scratch, "run.R")
        pd.DataFrame(counts.T).to_csv(file, index=False)
        script.write_text(_SCRIPT, encoding="utf-8")
        command = ["Rscript", str(script), str(file), str(weeks), str(years)]
        seconds, table = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("\n", 1)
    p_values, alarms = np.hsplit(pd.read_csv(StringIO(table)).to_numpy(float).T, 2)
    return Verdicts(p_values, alarms == 1, float(seconds))
