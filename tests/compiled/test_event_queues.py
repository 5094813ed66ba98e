"""Under random operations, the compiled engine's priority queues give what sorting does."""

import math
import random

import pytest

from netsim.compiled.event_queue import build_event_queue
from netsim.compiled.indexed_heap import ANONYMOUS, build_heaps
from netsim.core.jit import compiled


def draw_time(rng):
    """Draw from few values, so that there are ties, and sometimes a time that never comes."""
    return math.inf if rng.random() < 0.1 else float(rng.randrange(30))


@pytest.mark.parametrize("slots", [1, 2, 3, 8, 9, 50])
def test_an_event_queue_gives_an_earliest_event(slots):
    rng, queue = random.Random(slots), build_event_queue(slots)
    clear, add_slot, schedule, earliest = map(compiled, (queue.clear, queue.add_slot, queue.schedule, queue.earliest))
    for _ in range(3):  # each use finds what the one before has left in the arrays
        clear()
        assert earliest()[0] == math.inf
        events = {}  # by slot
        for entry in range(400):
            if not events or (len(events) < slots and rng.random() < 0.3):
                slot = add_slot()
                assert slot == len(events)
            else:  # the engine mostly replaces the earliest event
                slot = rng.choice([min(events, key=events.get), rng.randrange(len(events))])
            events[slot] = draw_time(rng), entry
            schedule(slot, *events[slot])
            time, found = earliest()
            assert time == min(events.values())[0]
            assert time == math.inf or (time, found) in events.values()
        assert len(events) == slots


@pytest.mark.parametrize("seed", range(5))
def test_indexed_heaps_give_their_entries_by_time_and_order(seed):
    rng, count, slots, steps = random.Random(seed), 3, 40, 500
    heaps = build_heaps([steps] * count, slots)
    clear, put, top, remove_top = map(compiled, (heaps.clear, heaps.put, heaps.top, heaps.remove_top))
    empty = math.inf, 0, ANONYMOUS
    for is_drained in False, True:  # the second use starts from heaps that were cleared while they had entries
        clear()
        expected = [[] for _ in range(count)]
        for order in rng.sample(range(steps), steps):
            heap = rng.randrange(count)
            if expected[heap] and rng.random() < 0.25:
                remove_top(heap)
                expected[heap].remove(min(expected[heap]))
            else:
                time, slot = draw_time(rng), ANONYMOUS if rng.random() < 0.3 else rng.randrange(1, slots)
                put(heap, time, order, slot)
                if slot != ANONYMOUS:  # its entry is withdrawn, from whichever heap has it
                    expected = [[entry for entry in entries if entry[2] != slot] for entries in expected]
                if time < math.inf:
                    expected[heap].append((time, order, slot))
            assert [top(each) for each in range(count)] == [min(entries, default=empty) for entries in expected]
        for heap in range(count) if is_drained else ():
            for entry in sorted(expected[heap]):
                assert top(heap) == entry
                remove_top(heap)
            assert top(heap) == empty
