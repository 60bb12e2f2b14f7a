"""Made-up noises of a desk and a room. They share no code with those on which the networks were trained."""

import numpy as np

from koefude.audio.sound import RATE


def _time(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def _between(random, low, high):
    return np.exp(random.uniform(np.log(low), np.log(high)))


def _band(random, time, low, high, order=2, resonances=()):
    """Noise of unit power. A resonance is a centre and a width in hertz, and a gain."""
    size = 2 ** len(time).bit_length()
    hertz = np.fft.rfftfreq(size, 1 / RATE) + 1
    gain = ((1 + (low / hertz) ** (2 * order)) * (1 + (hertz / high) ** (2 * order))) ** -0.5
    for centre, width, height in resonances:
        gain *= 1 + height / (1 + (2 * (hertz - centre) / width) ** 2)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=size)) * gain)[: len(time)]
    return noise / noise.std()


def _switched(time, rise, fall):
    return np.minimum(time / rise, (time[-1] - time) / fall).clip(0, 1)


def _repeated(random, clips, shortest, longest):
    starts = np.cumsum(random.uniform(shortest, longest, len(clips)) * RATE).astype(int)
    train = np.zeros(starts[-1] + max(map(len, clips)))
    for start, clip in zip(starts, clips, strict=True):
        train[start : start + len(clip)] += clip * random.uniform(0.4, 1)
    return train[starts[0] :]


def fan(random):
    """It is switched on, runs with a whine from its blades, and runs down."""
    time = _time(_between(random, 1.5, 14))
    speed = _switched(time, _between(random, 0.02, 1.5), _between(random, 0.02, 2))
    turns = np.cumsum(speed) / RATE * random.uniform(70, 320)
    whine = sum(np.sin(2 * np.pi * n * turns) * random.uniform(0.2, 1) / n for n in range(1, 5))
    air = _band(random, time, _between(random, 30, 200), _between(random, 200, 5000), order=1)
    return speed * (air + _between(random, 0.05, 1.5) * whine) * (1 + 0.1 * np.sin(2 * np.pi * turns / 7))


def hum(random):
    time = _time(_between(random, 0.3, 8))
    mains, tilt = random.choice([50, 60]) + random.uniform(-0.1, 0.1), random.uniform(0.5, 2)
    harmonics = np.arange(1, random.integers(5, 25), random.choice([1, 2])) * random.choice([1, 2])
    buzz = sum(np.sin(2 * np.pi * (n * mains * time + random.random())) * random.random() / n**tilt for n in harmonics)
    return buzz * _switched(time, _between(random, 0.002, 0.1), _between(random, 0.002, 0.1))


def _impact(random, lowest, highest, decay):
    time = _time(7 * decay)
    modes = [(_between(random, lowest, highest), decay * random.uniform(0.4, 1)) for _ in range(random.integers(1, 6))]
    ring = sum(np.sin(2 * np.pi * hertz * time) * np.exp(-time / lasting) for hertz, lasting in modes)
    crack = _band(random, time, lowest, highest) * np.exp(-time / (decay * random.uniform(0.1, 1)))
    return ring + _between(random, 0.1, 3) * crack


def keys(random):
    lowest, decay = _between(random, 200, 2500), _between(random, 0.003, 0.025)
    return _repeated(random, [_impact(random, lowest, 8000, decay) for _ in range(random.integers(2, 16))], 0.04, 0.22)


def knock(random):
    blow = _impact(random, _between(random, 70, 300), _between(random, 400, 3000), _between(random, 0.015, 0.14))
    return _repeated(random, [blow] * random.integers(1, 5), 0.12, 0.35)


def breath(random):
    time = _time(_between(random, 0.25, 1.6))
    mouth = [(_between(random, 500, 3500), random.uniform(400, 1200), random.uniform(0, 2)) for _ in range(2)]
    air = _band(random, time, _between(random, 60, 900), _between(random, 1000, 6000), random.integers(1, 4), mouth)
    rise = random.uniform(0.1, 0.7) * time[-1]
    return air * np.sin(np.pi / 2 * _switched(time, rise, time[-1] - rise)) ** random.uniform(1, 2)


KINDS = (fan, hum, keys, knock, breath)


def noisy_room(seconds, seed=0, kinds=(*KINDS, keys, knock, breath, knock, breath)):
    """One noise after another in a quiet room, with peaks from 34 dB below those of speech to a little above them."""
    random = np.random.default_rng(seed)
    audio = random.standard_normal(round(seconds * RATE), np.float32) * np.float32(10 ** (-62 / 20))
    at = RATE
    while at < len(audio):
        noise = kinds[random.integers(len(kinds))](random)[: len(audio) - at]
        audio[at : at + len(noise)] += noise * _between(random, 0.005, 0.4) / (np.abs(noise).max() + 1e-9)
        at += len(noise) + round(_between(random, 0.3, 2.5) * RATE)
    return audio


def whispered(samples, seed=0):
    """The same formants and course of loudness, sounded by noise in place of a voice."""
    size, random = 512, np.random.default_rng(seed)
    taper, hertz = np.hanning(size), np.fft.rfftfreq(size, 1 / RATE)
    padded = np.pad(np.diff(samples, prepend=samples[0]), size)
    noise, whisper = random.normal(size=len(padded)), np.zeros(len(padded))
    lags = np.arange(22)
    for at in range(0, len(padded) - size, size // 4):
        frame = padded[at : at + size] * taper
        like = np.fft.irfft(np.abs(np.fft.rfft(frame, 2 * size)) ** 2)[:23] * np.exp(-((np.arange(23) / 90) ** 2))
        like[0] = like[0] * 1.0001 + 1e-20
        weights = np.linalg.solve(like[np.abs(lags - lags[:, None])], like[1:])
        gain = np.sqrt(like[0] - weights @ like[1:]) / np.abs(np.fft.rfft([1, *-weights], size))
        gain *= hertz**2 / (hertz**2 + 300**2) / np.hypot(1, hertz / 1500)
        whisper[at : at + size] += np.fft.irfft(np.fft.rfft(noise[at : at + size] * taper) * gain) * taper
    return (whisper[size:-size] * 0.4 * samples.std() / whisper.std()).astype(np.float32)
