"""The classifier's scores on MaintIE, a public corpus of real descriptions with experts' labels."""

import pandas as pd
import snowballstemmer

import relcore as rc

STEMMER = snowballstemmer.stemmer("english")


def last_stem(name):
    return STEMMER.stemWord(name.split()[-1]) if name.strip() else ""


def scores(path):
    """The share of right parts, and the precision and the recall of replacements."""
    labelled = pd.read_csv(path, keep_default_na=False)
    found = rc.classify_jobs(labelled["text"])
    right = [
        last_stem(part) in {last_stem(name) for name in names.split(";")}
        for part, names in zip(found["part"], labelled["parts"], strict=True)
        if names
    ]
    said, true = found["action"] == "replace", labelled["action"] == "replace"
    return sum(right) / len(right), (said & true).sum() / said.sum(), (said & true).sum() / true.sum()
