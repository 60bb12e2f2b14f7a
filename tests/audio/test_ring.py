import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from koefude.audio.ring import RingBuffer


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 40), max_size=8), st.integers(-5, 120), st.integers(0, 200))
def test_reads_what_is_left_of_a_span(sizes, start, end):
    ring, stream = RingBuffer(16), np.arange(sum(sizes), dtype=np.float32)
    for block in np.split(stream, np.cumsum(sizes)):
        ring.write(block)
    position, samples = ring.read(start, end)
    assert position == max(start, len(stream) - 16, 0)
    assert samples.tolist() == stream[position:end].tolist()
