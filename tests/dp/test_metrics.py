import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude import dp
from koefude.features.prediction import autocorrelations, levinson

CHANNELS = 7
VARIANCES = np.linspace(0, 3, CHANNELS)
COVARIANCE = np.cov(np.random.default_rng(0).normal(size=(CHANNELS, 20)))


def itakura_saito(f, g):
    return np.mean(f / g - np.log(f / g) - 1)


def wlr(f, g):
    f, g = f / f.mean(), g / g.mean()
    return np.mean((f - g) * (np.log(f) - np.log(g))) / 2


SPECTRAL = {
    "itakura_saito": ("itakura_saito", itakura_saito),
    "cosh": ("cosh", lambda f, g: (itakura_saito(f, g) + itakura_saito(g, f)) / 2),
    "wlr": ("wlr", wlr),
    "pwlr": (dp.pwlr(0.3), lambda f, g: wlr(f, g) + 0.3 * (f.mean() / g.mean() + g.mean() / f.mean() - 2)),
}
DEFINITIONS = SPECTRAL | {
    "lpc_cepstral": ("lpc_cepstral", lambda c, d: np.linalg.norm((c - d)[1:])),
    "weighted": (dp.weighted_cepstral(VARIANCES), lambda c, d: np.sqrt(np.sum((c - d)[1:] ** 2 / VARIANCES[1:]))),
    "mahalanobis": (dp.mahalanobis(COVARIANCE), lambda x, y: np.sqrt((x - y) @ np.linalg.solve(COVARIANCE, x - y))),
}
seeded = settings(derandomize=True, deadline=None, max_examples=25)
scales = st.sampled_from([1e-9, 1, 1e9])


def spectra(seed, count, scale=1):
    random = np.random.default_rng(seed)
    return [scale * random.lognormal(0, 2, (length, CHANNELS)) for length in random.integers(1, 14, count)]


@pytest.mark.parametrize("name", DEFINITIONS)
@seeded
@given(st.integers(0, 999), scales)
def test_equals_its_definition(name, seed, scale):
    (metric, definition), (a, b) = DEFINITIONS[name], spectra(seed, 2, scale)
    np.testing.assert_allclose(dp.frame_distances(a, b, metric), [[definition(f, g) for g in b] for f in a], rtol=1e-9)


@pytest.mark.parametrize("name", DEFINITIONS)
@seeded
@given(st.integers(0, 999), scales, st.sampled_from(list(dp.PATTERNS)), st.none() | st.integers(0, 6), st.booleans())
def test_bank_equals_align_and_nearest_is_exact(name, seed, scale, pattern, window, free_end):
    options = pattern, window, DEFINITIONS[name][0], free_end
    query, *templates = spectra(seed, 70, scale)
    bank = dp.Bank(templates)
    distances = bank.distances(query, *options)
    np.testing.assert_allclose(distances, [dp.align(query, other, *options).distance for other in templates], 2e-4)
    np.testing.assert_equal(bank.nearest(query, 3, *options)[0], np.argsort(distances, kind="stable")[:3])


def test_one_bank_serves_every_metric_and_equal_frames_never_go_below_zero():
    templates = spectra(1, 5, 1e-6)
    bank = dp.Bank(templates)
    for metric, _ in [*DEFINITIONS.values()] * 2:
        for index, template in enumerate(templates):
            assert 0 <= bank.distances(template, metric=metric)[index] < 1e-5
            assert 0 <= dp.align(template, template, metric=metric).distance < 1e-12


def test_spectral_distances_equal_their_forms_in_lags_and_cepstra():
    noise = np.random.default_rng(2).normal(size=1500)
    lags = autocorrelations(np.convolve(noise, [1, 0.8, 0.3]), order=6)
    model = levinson(lags)
    powers, cepstra = model.spectra(512), model.cepstra(80)

    toeplitz = lags[:, np.abs(np.subtract.outer(np.arange(7), np.arange(7)))]
    residuals = np.einsum("jm,imn,jn->ij", model.coefficients, toeplitz, model.coefficients)
    expected = residuals / model.errors - np.log(model.errors[:, None] / model.errors) - 1
    np.testing.assert_allclose(dp.frame_distances(powers, powers, "itakura_saito"), expected, atol=1e-9)

    cosines = np.cos(np.outer(np.arange(512) + 0.5, np.arange(80)) * np.pi / 512)
    unit_lags = powers @ cosines / powers.sum(axis=1, keepdims=True)
    expected = ((unit_lags[:, None] - unit_lags) * (cepstra[:, None] - cepstra))[..., 1:].sum(axis=2)
    np.testing.assert_allclose(dp.frame_distances(powers, powers, "wlr"), expected, atol=1e-9)

    expected = np.log(powers[:, None] / powers).std(axis=2) / np.sqrt(2)  # Parseval
    np.testing.assert_allclose(dp.frame_distances(cepstra, cepstra, "lpc_cepstral"), expected, atol=1e-9)


@pytest.mark.parametrize("name", SPECTRAL)
@pytest.mark.parametrize("power", [0, -1, 1e-30])
def test_powers_must_be_positive(name, power):
    metric, good, bad = SPECTRAL[name][0], [[1, 2], [3, 4]], [[power, 1], [1, 2]]
    for call, culprit in [
        (lambda: dp.align(bad, good, metric=metric), "the input"),
        (lambda: dp.align(good, bad, metric=metric), "the template"),
        (lambda: dp.Bank([good]).distances(bad, metric=metric), "the query"),
        (lambda: dp.Bank([good, bad, good]).nearest(good, metric=metric), "template 1"),
    ]:
        with pytest.raises(ValueError, match=f"{culprit} holds a power of"):
            call()


@pytest.mark.parametrize(
    ("make", "argument", "message"),
    [
        (dp.pwlr, -1, "weight"),
        (dp.pwlr, np.nan, "weight"),
        (dp.pwlr, "1", "weight"),
        (dp.weighted_cepstral, [1, 0], "above 0"),
        (dp.weighted_cepstral, [1], "above 0"),
        (dp.weighted_cepstral, [1, np.nan], "NaN"),
        (dp.weighted_cepstral, [1, 1, 1], "channels"),
        (dp.weighted_cepstral, [1, 1e-40], "when scaled"),
        (dp.mahalanobis, [[1, 1], [1, 1]], "singular"),
        (dp.mahalanobis, [[1, 0], [0, 0]], "singular"),
        (dp.mahalanobis, np.cov(np.random.default_rng(0).normal(size=(5, 4))), "singular"),
        (dp.mahalanobis, [[1, 2], [2, 1]], "positive definite"),
        (dp.mahalanobis, [[2, 1], [0, 2]], "symmetric"),
        (dp.mahalanobis, [1, 2], "channels x channels"),
        (dp.mahalanobis, np.eye(3), "channels"),
        (str, "mahalanobis", "call dp"),
    ],
)
def test_bad_parameters(make, argument, message):
    with pytest.raises(ValueError, match=message):
        dp.align([[1, 2]], [[3, 4]], metric=make(argument))


def test_c0_alone_is_refused():
    with pytest.raises(ValueError, match="only c0"):
        dp.Bank([[1, 2]]).distances([1], metric="lpc_cepstral")
