import threading

import pytest

from dashboard.work.cache import Cache
from dashboard.work.jobs import Jobs, Task
from rspcore.errors import ComputeError, InputError

PATIENCE = 30


class Work:
    """A task that yields its values one at a time, as the test lets it."""

    def __init__(self, key, *values, free=False):
        self.runs = 0
        self.started, self.ended = threading.Event(), threading.Event()
        self.permits = threading.Semaphore(99 if free else 0)
        self.values = values
        self.task = Task(key, self.run, lambda _: 10)

    def run(self, monitor, best):
        self.runs += 1
        self.started.set()
        try:
            for value in self.values[0 if best is None else self.values.index(best) + 1 :]:
                monitor.check()
                while not self.permits.acquire(timeout=0.005):
                    monitor.step("Working", 0.5)
                if isinstance(value, Exception):
                    raise value
                yield value
        finally:
            self.ended.set()


@pytest.fixture
def jobs():
    made = Jobs(Cache(1000))
    yield made
    made.close()


def want(jobs, listener, turn, *works, ahead=()):
    assert jobs.begin(listener, turn)
    jobs.claim(listener, [work.task for work in works], [work.task for work in ahead])


def reaches(jobs, key, condition):
    with jobs.changed:
        return jobs.changed.wait_for(lambda: condition(jobs.state(key)), PATIENCE)


def test_superseded_work_is_cancelled_and_a_late_request_is_ignored(jobs):
    old, new = Work("old", 1), Work("new", 2, free=True)
    want(jobs, "tab", 1, old)
    want(jobs, "tab", 3, new)
    assert old.ended.wait(PATIENCE)
    assert reaches(jobs, "new", lambda state: state.done and state.value == 2)
    assert jobs.state("old").value is None
    assert not jobs.begin("tab", 2)


def test_work_that_another_tab_wants_goes_on_and_is_done_once(jobs):
    shared = Work("shared", 1)
    want(jobs, "first", 1, shared)
    want(jobs, "second", 1, shared)
    want(jobs, "first", 2)
    shared.permits.release()
    assert reaches(jobs, "shared", lambda state: state.done)
    want(jobs, "first", 3, shared)
    assert shared.runs == 1


def test_work_stops_when_its_page_stops_asking():
    jobs, work = Jobs(Cache(1000), lease=0.05), Work("abandoned", 1)
    want(jobs, "tab", 1, work)
    assert work.ended.wait(PATIENCE)


def test_work_ahead_waits_its_turn_stops_at_a_first_picture_and_is_taken_up_later(jobs):
    now, later = Work("now", 1), Work("later", "rough", "exact", free=True)
    want(jobs, "tab", 1, now, ahead=[later])
    assert now.started.wait(PATIENCE)
    assert later.runs == 0
    now.permits.release()
    assert later.ended.wait(PATIENCE)
    assert (jobs.state("later").value, jobs.state("later").done) == ("rough", False)
    want(jobs, "tab", 2, later)
    assert reaches(jobs, "later", lambda state: state.done and state.value == "exact")


def test_work_ahead_gives_way_to_work_that_is_wanted(jobs):
    guess, wanted = Work("guess", 1), Work("wanted", 2)
    want(jobs, "first", 1, ahead=[guess])
    assert guess.started.wait(PATIENCE)
    want(jobs, "second", 1, wanted)
    assert guess.ended.wait(PATIENCE)
    assert jobs.state("guess").value is None


def test_a_result_is_delivered_even_if_the_cache_has_no_room():
    jobs, work = Jobs(Cache(1)), Work("large", 7, free=True)
    want(jobs, "tab", 1, work)
    assert reaches(jobs, "large", lambda state: state.done and state.value == 7)
    want(jobs, "tab", 2)
    assert jobs.state("large").value is None


def test_a_failure_is_reported_and_tried_again_when_asked_again(jobs):
    work = Work("bad", InputError("No."), free=True)
    for turn in (1, 2):
        want(jobs, "tab", turn, work)
        assert reaches(jobs, "bad", lambda state: str(state.error) == "No.")
    assert work.runs == 2


def test_a_bug_is_logged_and_its_details_stay_on_the_server(jobs, caplog):
    want(jobs, "tab", 1, Work("bug", KeyError("secret"), free=True))
    assert reaches(jobs, "bug", lambda state: state.error)
    assert "secret" in caplog.text
    assert "secret" not in str(jobs.state("bug").error)


def test_the_number_of_threads_is_bounded():
    jobs = Jobs(Cache(1000), most=1)
    want(jobs, "first", 1, Work("a", 1))
    with pytest.raises(ComputeError, match="busy"):
        want(jobs, "second", 1, Work("b", 1))
    jobs.close()
