import doctest

import numpy as np
import pytest

from koefude.errors import KoefudeError
from koefude.features import prediction
from koefude.features.prediction import autocorrelations, levinson, predict


def resonance(count):
    samples = np.random.default_rng(0).normal(size=count)
    for n in range(2, count):
        samples[n] += 1.2 * samples[n - 1] - 0.7 * samples[n - 2]
    return samples


def test_autocorrelations_equal_those_of_a_frame_cut_by_hand():
    samples, taper = resonance(1000), np.hamming(100)
    frame = samples[3 * 80 - 50 : 3 * 80 + 50] * taper
    expected = np.correlate(frame, frame, "full")[99:105] / (taper @ taper)
    np.testing.assert_allclose(autocorrelations(samples, 5, 100, 80)[3], expected)


def test_levinson_solves_the_normal_equations():
    lags = autocorrelations(resonance(1000), 10)
    model = levinson(lags)
    for row, coefficients, error in zip(lags, model.coefficients, model.errors, strict=True):
        toeplitz = row[np.abs(np.subtract.outer(np.arange(10), np.arange(10)))]
        np.testing.assert_allclose(coefficients, [1, *np.linalg.solve(toeplitz, -row[1:])], atol=1e-10)
        assert error == pytest.approx(coefficients @ row)


def test_finds_a_known_filter():
    model = predict(resonance(16000), order=2, window=16000, hop=8000)
    np.testing.assert_allclose([*model.coefficients[1], model.errors[1]], [1, -1.2, 0.7, 1], atol=0.03)


def test_spectra_hold_the_lags_and_their_logarithms_the_cepstra():
    lags = autocorrelations(resonance(1000), 8)
    model = levinson(lags)
    cosines = np.cos(np.outer(np.arange(1024) + 0.5, np.arange(30)) * np.pi / 1024) / 1024
    np.testing.assert_allclose(model.spectra(1024) @ cosines[:, :9], lags, atol=1e-9)
    for count in 1, 4, 30:
        np.testing.assert_allclose(np.log(model.spectra(1024)) @ cosines[:, :count], model.cepstra(count), atol=1e-9)


@pytest.mark.parametrize("samples", [np.zeros(900), np.ones(900), np.sin(np.arange(900)), [1], np.int16([32767] * 900)])
def test_silence_and_tones_have_usable_spectra(samples):
    model = predict(samples)
    assert model.spectra().min() > 1e-15
    assert np.isfinite(model.cepstra()).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: predict([]), "empty"),
        (lambda: predict([[1, 2]]), "one channel"),
        (lambda: predict([[1, 2], [3]]), "ragged"),
        (lambda: predict([1, np.nan]), "NaN"),
        (lambda: predict([1], order=0), "order"),
        (lambda: predict([1], order=16, window=16), "window"),
        (lambda: predict([1], hop=0.5), "hop"),
        (lambda: predict([1]).spectra(0), "bins"),
        (lambda: predict([1]).cepstra(-1), "count"),
        (lambda: levinson([[1, 0], [0, 0]]), "frame 1 is not positive definite"),
        (lambda: levinson([[1, 2]]), "positive definite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(KoefudeError, match=message):
        call()


def test_docstring_examples():
    failed, attempted = doctest.testmod(prediction)
    assert attempted and not failed
