import random

from dashboard.work.cache import Cache


def test_the_least_recently_used_entry_goes_first():
    cache = Cache(30)
    for key in "abc":
        cache.put(key, key.upper(), 10)
    cache.get("a")
    cache.put("d", "D", 10)
    assert [cache.get(key) for key in "abcd"] == ["A", None, "C", "D"]


def test_an_entry_too_large_to_keep_evicts_nothing():
    cache = Cache(30)
    cache.put("small", 1, 10)
    cache.put("huge", 2, 31)
    assert (cache.get("small"), cache.get("huge"), cache.size) == (1, None, 10)


def test_the_bound_holds_and_no_result_outlives_its_network():
    chance, cache = random.Random(0), Cache(100)
    for _ in range(3000):
        network, result = chance.randrange(4), chance.randrange(5)
        if chance.random() < 0.3:
            cache.put(network, "network", chance.randrange(10, 40))
        else:
            cache.put((network, result), "result", chance.randrange(1, 30), owner=network)
        slots = cache._slots
        assert cache.size == sum(slot.size for slot in slots.values()) <= 100
        assert all(slot.owner in slots for slot in slots.values() if slot.owner is not None)
