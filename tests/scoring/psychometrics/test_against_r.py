"""The statistics against R's, on the public data in ../shared/reference/psychometrics."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linear_sum_assignment

from scoring.psychometrics.statistics import factors
from scoring.psychometrics.statistics.agreement import differences, icc, kappa, smallest_detectable_change
from scoring.psychometrics.statistics.association import correlate
from scoring.psychometrics.statistics.rasch_models import fit_rasch
from scoring.psychometrics.statistics.reliability import consistency
from tests.shared_data import shared_path


def case(file, name):
    folder = shared_path("reference/psychometrics")
    found = json.loads((folder / f"expected_{file}.json").read_text())["cases"][name]
    return pd.read_csv(folder / found["input"]).drop(columns="id", errors="ignore"), found["expected"]


def close(actual, expected, tolerance=1e-4):
    assert_allclose(actual, expected, atol=tolerance, rtol=0)


@pytest.mark.parametrize("name", [*"ACENO", "A_not_reversed_listwise", "N_listwise"])
def test_alpha(name):
    data, r = case("reliability", f"alpha_{name}")
    found = consistency(data[r["items"]].dropna().to_numpy(float))
    close([found.alpha, found.standardised], [r["alpha_raw"], r["alpha_standardised"]])
    close(found.interval, r["feldt_ci95"])
    close(found.if_deleted, r["alpha_if_deleted"])
    close(found.item_total, r["corrected_item_total_r"])


@pytest.mark.parametrize("name", ["shrout_fleiss", "sai", "epi"])
def test_icc(name):
    data, r = case("reliability", f"icc_{name}")
    value, ends = icc(data.filter(regex="^J|^total").to_numpy(float))
    close([value, *ends], [r["ICC2"]["icc"], *r["ICC2"]["ci95"]])


@pytest.mark.parametrize(
    "name", ["binary_V2", "binary_V4", "binary_V7", "ordinal_calm_quadratic", "ordinal_calm_linear"]
)
def test_kappa(name):
    data, r = case("reliability", f"kappa_{name}")
    first, second = (data[f"{name.split('_')[1]}_t{time}"].to_numpy() - 1 for time in (1, 2))
    found = kappa(first, second, first.max() + 1)
    weighted = found.linear_kappa if name.endswith("linear") else found.quadratic_kappa
    close([found.kappa, weighted, *found.kappa_ci], [r["kappa"], r["weighted_kappa"], *r["kappa_ci95"]])
    close(found.agreement_percent / 100, r["proportion_agreement"])


def test_paired_differences_and_correlations():
    data, r = case("reliability", "paired_change_epi")
    first, second = data[["total_t1", "total_t2"]].to_numpy(float).T
    found, link = differences(first, second), correlate(first, second)
    close([found.mean, found.t, *found.interval], [r["bias"], r["t"], *r["bias_ci95"]])
    close(found.limits, r["limits_of_agreement"])
    close([found.t_p, found.wilcoxon_p], [r["p"], r["wilcoxon_p_normal_approx_continuity"]], 1e-8)
    close([link.pearson, link.spearman], [r["pearson"], r["spearman"]])


def test_kmo_bartlett_and_eigenvalues():
    data, r = case("factor", "kmo")
    correlation = data.corr().to_numpy()
    kmo, msa = factors.sampling_adequacy(correlation)
    close([kmo, *msa], [r["kmo"], *r["msa"]])
    test, r = factors.bartlett(correlation, len(data)), case("factor", "bartlett")[1]
    close([test.chi2, test.df], [r["chisq"], r["df"]])
    close(factors.eigenvalues(correlation), case("factor", "eigenvalues")[1])


@pytest.mark.parametrize(
    ("name", "rotation"),
    [
        ("pca_unrotated", "none"),
        ("pca_varimax_converged", "varimax"),
        ("paf_unrotated_converged", "none"),
        ("paf_one_factor_N_converged", "oblimin"),
        ("paf_oblimin_kaiser_converged", "oblimin"),
        ("ml_unrotated_converged", "none"),
        ("ml_promax_kaiser_converged", "promax"),
    ],
)
def test_loadings_up_to_sign_and_order(name, rotation):
    data, r = case("factor", name)
    correlation, expected = data[r["items"]].corr().to_numpy(), np.array(r["loadings"])
    unrotated = factors.extract(correlation, expected.shape[1], name.split("_")[0])
    found = factors.rotate(unrotated, rotation)
    order = linear_sum_assignment(-np.abs(expected.T @ found.loadings))[1]
    signs = np.sign((found.loadings[:, order] * expected).sum(axis=0))
    close(found.loadings[:, order] * signs, expected)
    close(found.correlations[np.ix_(order, order)] * np.outer(signs, signs), r["phi"])
    close((unrotated**2).sum(axis=1), r["communalities"])
    close(found.variance[order], r["variance_per_factor"])
    if "chisq" in r:
        fit = factors.model_fit(correlation, unrotated, len(data))
        close([fit.chi2, fit.df], [r["chisq"], r["df"]])


@pytest.mark.parametrize("name", ["pcm", "pcm_psychotools", "rsm_psychotools"])
def test_rasch(name):
    data, r = case("rasch", name)
    fit = fit_rasch(data.to_numpy(), [5] * 5, name[:3])
    close(fit.log_likelihood, r["conditional_loglik"], 1e-3)
    close(fit.locations, r["location_centred"], 1e-3)
    close(fit.thresholds, r["thresholds_centred"], 1e-3)
    if name == "pcm":
        assert fit.people.sum() == r["n_non_extreme"]
        close([fit.infit, fit.outfit], [r["infit_msq"], r["outfit_msq"]], 1e-3)
        close([fit.infit_t, fit.outfit_t], [r["infit_t"], r["outfit_t"]], 1e-3)
        close(fit.measures, r["theta_ml_centred"], 1e-3)
        close(fit.separation_reliability, r["person_separation_reliability"], 1e-3)


def test_the_sdcs_of_whites_table_6_follow_from_its_sems():
    paper = (shared_path("papers") / "white-2016-ccap.txt").read_text(encoding="utf-8")
    rows = re.findall(r"\| ([\d.]+)/([\d.]+) +\| ([\d.]+)/([\d.]+) +\|", paper[paper.index("**Table 6**") :])
    table = np.array(rows, dtype=float)
    assert table.shape == (3, 4)
    misses = np.abs(smallest_detectable_change(table[:, :2]) - table[:, 2:])
    rounding = smallest_detectable_change(0.005) + 0.005
    # The paper's 7.79 for an SEM of 2.80 is out by more than its two decimals explain: 2.80 gives 7.76.
    assert np.argwhere(misses > rounding).tolist() == [[2, 0]]
    assert misses.max() < 0.03
