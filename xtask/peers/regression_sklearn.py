# mypy: disable-error-code="import-untyped, import-not-found"
"""A lasso or an ℓ1 logistic regression by scikit-learn, with no intercept."""

from time import perf_counter

import numpy as np
from sklearn import config_context
from sklearn.linear_model import Lasso, LassoLars, LogisticRegression

from .case import Answer, Case


def solve(case: Case) -> Answer:
    features, targets = case.matrix().T, case.array("targets")
    penalty, tolerance = case.number("penalty"), case.number("tolerance")
    # With many more samples than features, the Gram matrix is the quick way.
    lasso = {"alpha": penalty / targets.size, "precompute": True, "copy_X": False}
    if case.settings["method"] == "lars":
        model = LassoLars(max_iter=10**4, fit_path=False, **lasso)
    elif case.settings["method"] == "descent":
        model = Lasso(max_iter=10**5, tol=tolerance, **lasso)
    else:
        features = np.ascontiguousarray(features)
        model = LogisticRegression(
            C=1 / penalty, l1_ratio=1, solver="liblinear", tol=tolerance, random_state=0
        )
    model.set_params(fit_intercept=False)

    with config_context(assume_finite=True, skip_parameter_validation=True):
        start = perf_counter()
        model.fit(features, targets)
        return Answer(np.ravel(model.coef_), perf_counter() - start)
