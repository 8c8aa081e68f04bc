import csv

import numpy as np

from experiments.table import Table

TABLE = Table.of(
    "",
    [
        {"setting": "=a_b|c & 5%", "gap_percent": np.float64(-1.005e-1), "p": 2e-5, "none": np.nan},
        {"setting": "[x]\\$", "gap_percent": 12.0, "p": None, "none": None},
    ],
)


def test_csv_has_full_numbers_and_no_formula():
    assert list(csv.reader(TABLE.as_csv().splitlines())) == [
        ["setting", "gap_percent", "p"],
        ["'=a_b|c & 5%", "-0.1005", "2e-05"],
        ["[x]\\$", "12.0", ""],
    ]


def test_markdown_and_latex_keep_text_as_text():
    assert TABLE.as_markdown().splitlines() == [
        "| setting | gap % | p |",
        "|---|--:|--:|",
        r"| =a\_b\|c \& 5% | -0.10 | 2.0e-05 |",
        r"| \[x\]\\\$ | 12.00 |  |",
    ]
    assert TABLE.as_latex().splitlines() == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"setting & gap \% & p \\",
        r"\midrule",
        r"=a\_b\textbar{}c \& 5\% & $-0.10$ & $2.0\times10^{-5}$ \\",
        r"{[}x]\textbackslash{}\$ & 12.00 &  \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
