"""A job's heavy work, in real processes."""

import pytest

from transfer_planner.base.jobs import isolation, queue
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import JobFailed


@pytest.fixture
def attempt(planner):
    return Attempt.claim(queue.submit("test", planner).pk)


@pytest.fixture
def call(attempt, monkeypatch, pytestconfig):
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    monkeypatch.setattr(isolation, "POLL_SECONDS", 0.05)

    def call(name, seconds=30, **options):
        function = f"tests.support.heavy_work:{name}"
        return isolation.run_isolated(attempt, function, {"name": "Muñoz"}, seconds=seconds, **options)

    return call


def test_a_function_answers_without_django(call):
    assert call("echo") == {"name": "Muñoz", "has_django": False}


@pytest.mark.parametrize(
    ("name", "seconds", "words"),
    [
        ("refuse", 30, "Row 3 has no school"),
        ("stumble", 30, "The work ended unexpectedly"),
        ("die", 30, "The work ended unexpectedly"),
        ("hang", 0, "far past its time limit"),
        ("hoard_in_a_subprocess", 30, "more than its 100 MB"),
    ],
)
def test_each_fault_has_its_words(call, settings, name, seconds, words):
    settings.JOB_MEMORY_MB = 100
    with pytest.raises(JobFailed, match=words):
        call(name, seconds)


def test_a_stopped_function_hands_in_what_it_has(call, attempt):
    assert call("work_until_stopped", on_best=lambda _: queue.request_stop(attempt.job)) == {"stopped": True}


def test_a_function_that_ignores_stop_is_ended(call, attempt, monkeypatch):
    monkeypatch.setattr(isolation, "STOP_GRACE_SECONDS", 0.1)
    assert call("hang", on_best=lambda _: queue.request_stop(attempt.job)) is None
