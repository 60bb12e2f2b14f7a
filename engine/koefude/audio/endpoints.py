"""Finds where a sound starts and ends in band powers, one row for each 10 ms frame.

Nothing here has a memory. Each call looks again at all the frames that no sound has claimed, with the latest
estimate of the room's noise, so speech that began before the room was ever heard is still found.
"""

import numpy as np

from koefude.arrays import Doubles
from koefude.compiling import kernel

QUIET, SOUNDING, ENDED = range(3)

DIGITAL_SILENCE = 1e-14  # a band power that no microphone gives

_SMOOTHING = 6  # frames averaged for the noise estimate
_CLEAR = 16.0  # 12 dB: a band this far over the noise is surely a sound
_FADED = 1e-3  # a sound is over 30 dB below its peak, whatever the room still rings with
_SOFT_START = 2e-5  # and may start 47 dB below it, as は does
_BODY = 0.03  # frames within 15 dB of the peak make a sound's length
_CLICK_FRAMES = 5  # a shorter body is no speech
_LEAD_IN_FRAMES = 8  # a shorter body may be a burst or a voiced closure, with its vowel still to come
_LEAD_IN_WAIT = 22  # frames of quiet after which it stands alone
_LEAD_IN_LEVEL = 0.04  # 14 dB: so much softer than its neighbour, a sound is a part of that one
_LOOK_AHEAD = 18  # frames in which the next sound shows how loud it is
_TAIL_FRAMES = 25  # a faint sound that starts this soon after a loud one is its release or its echo
_TAIL_LEVEL = 0.015  # 18 dB
_FAINT_LEVEL = 0.002  # 27 dB below the usual level: a breath or a rustle


@kernel()
def estimate_noise(powers: Doubles, noise: Doubles) -> None:
    """Fill `noise` with each band's mean power in its quietest stretches. Digital silence is not the room."""
    frames, bands = powers.shape
    sums = np.empty(frames)
    for band in range(bands):
        count, run, total, least = 0, 0, 0.0, np.inf
        for frame in range(frames):
            if powers[frame, 0] <= DIGITAL_SILENCE:
                run = 0
                continue
            run += 1
            # The frames next to digital silence are partly empty.
            if run >= _SMOOTHING + 3 and powers[min(frame + 3, frames - 1), 0] > DIGITAL_SILENCE:
                total = 0.0
                for earlier in range(_SMOOTHING):
                    total += powers[frame - earlier, band]
                sums[count] = total
                least = min(least, total)
                count += 1
        total, quiet = 0.0, 0
        for index in range(count):
            if sums[index] <= 3.0 * least:
                total += sums[index]
                quiet += 1
        noise[band] = max(total / (quiet * _SMOOTHING), DIGITAL_SILENCE) if quiet else np.inf


@kernel()
def _follow(levels: Doubles, start: int, pause: int) -> tuple[int, float]:
    """The end and the peak of the stretch that begins at `start` and holds no pause."""
    end, peak = start + 1, levels[start]
    for frame in range(start, len(levels)):
        if frame - end >= pause:
            break
        peak = max(peak, levels[frame])
        if levels[frame] > _FADED * peak:
            end = frame + 1
    return end, peak


@kernel()
def find_sound(
    powers: Doubles, noise: Doubles, margins: Doubles, pause: int, usual: float, previous: float, final: bool
) -> tuple[int, int, int, float]:
    """Return the state, start frame, end frame and peak level of the first sound.

    A band is heard at `margins` times its noise. `pause` quiet frames end a sound. `usual` is the level of recent
    sounds and `previous` that of one which ended just before these frames; 0 if unknown. `final` says that no more
    frames will come.
    """
    frames, bands = powers.shape
    levels = np.zeros(frames)  # power above the noise
    clear = np.zeros(frames + 1, np.bool_)
    for frame in range(frames):
        for band in range(bands):
            if powers[frame, band] > margins[band] * noise[band]:
                levels[frame] += powers[frame, band] - noise[band]
                clear[frame] |= powers[frame, band] > _CLEAR * noise[band]
    for frame in range(frames):  # noise alone crosses the margin now and then, but not for long
        before = frame > 0 and levels[frame - 1] > 0
        if not (clear[frame] or before or (frame + 2 < frames and levels[frame + 1] > 0 and levels[frame + 2] > 0)):
            levels[frame] = 0.0
    clear[frames] = True

    core, lead_in = 0, -1
    while True:
        while not clear[core]:
            core += 1
        if core == frames:
            return QUIET, 0, 0, 0.0
        end, peak = _follow(levels, core, pause)
        start, body = core if lead_in < 0 else lead_in, 0
        for frame in range(core, end):
            body += levels[frame] > _BODY * peak
        while levels[start] <= _SOFT_START * peak:
            start += 1
        for frame in range(start - 1, -1, -1):
            if start - frame > 3:
                break
            if levels[frame] > _SOFT_START * peak:
                start = frame
        if frames - end < pause and not final:
            return SOUNDING, start, end, peak

        is_tail = core < _TAIL_FRAMES and peak < _TAIL_LEVEL * previous
        soft = peak < _LEAD_IN_LEVEL * usual if usual else peak < 300.0 * noise.sum()
        lead_in = -1
        if not is_tail and (body < _LEAD_IN_FRAMES or soft):
            following = end
            while following < frames and not (clear[following] and levels[following] > _FADED * peak):
                following += 1
            if following - end < _LEAD_IN_WAIT:
                if frames - following < _LOOK_AHEAD and not final:
                    return SOUNDING, start, end, peak
                louder = (
                    following < frames and levels[following : following + _LOOK_AHEAD].max() * _LEAD_IN_LEVEL > peak
                )
                if louder or (following < frames and body < _LEAD_IN_FRAMES):
                    lead_in = start
        if lead_in < 0 and not is_tail and body >= _CLICK_FRAMES and peak > _FAINT_LEVEL * usual:
            return ENDED, start, end, peak
        core = end
