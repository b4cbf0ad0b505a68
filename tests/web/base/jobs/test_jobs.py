import socket
import uuid
from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.servers import free_port
from transfer_planner.base.accounts.models import Role
from transfer_planner.base.jobs import health, kinds, queue
from transfer_planner.base.jobs.attempt import Attempt, ClaimLost
from transfer_planner.base.jobs.models import Job, Worker
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.base.jobs.turns import next_in_turn
from transfer_planner.celery import app


@pytest.fixture
def job(planner):
    return queue.submit("test", planner)


@pytest.fixture
def work(job, monkeypatch):
    def with_handler(handler):
        monkeypatch.setitem(kinds.KINDS, "test", kinds.Kind(handler))
        run_job(job.pk)
        job.refresh_from_db()

    return with_handler


@pytest.fixture
def sent(monkeypatch):
    ids = []
    monkeypatch.setattr(app, "send_task", lambda name, args, **_: ids.extend(args))
    return ids


def upkeep():
    queue.recover()
    queue.resend(most=2)


def let_time_pass():
    earlier = timezone.now() - timedelta(minutes=5)
    Job.objects.update(heartbeat_at=earlier, sent_at=earlier)


def test_a_job_is_sent_only_after_commit(planner, sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = queue.submit("test", planner)
        assert sent == []
    assert sent == [job.pk]


def test_a_job_delivered_twice_runs_once(job, work):
    attempts = []
    work(attempts.append)
    work(attempts.append)
    assert (len(attempts), job.state) == (1, "done")


def test_a_job_stopped_in_the_queue_never_runs(job, work):
    attempts = []
    queue.request_stop(job)
    work(attempts.append)
    assert (attempts, job.state) == ([], "stopped")


def test_a_running_job_hears_stop(job, work):
    heard = []
    work(lambda attempt: (queue.request_stop(job), heard.append(attempt.should_stop())))
    assert (heard, job.state) == ([True], "stopped")


@pytest.mark.parametrize(
    ("error", "shown"),
    [(kinds.JobFailed("No roads."), "No roads."), (KeyError("internal"), "Something went wrong")],
)
def test_a_failure_ends_the_job_with_words_for_its_user(job, work, error, shown):
    def fail(attempt):
        raise error

    work(fail)
    assert job.state == "failed"
    assert job.error.startswith(shown)


def test_a_silent_workers_job_is_tried_once_more(job, sent):
    states = []
    for _ in range(queue.MAX_ATTEMPTS):
        Attempt.claim(job.pk)
        let_time_pass()
        upkeep()
        states.append(Job.objects.get().state)
    assert (states, sent) == (["queued", "failed"], [job.pk])


def test_recovery_leaves_a_healthy_job_alone(job, sent):
    upkeep()
    Attempt.claim(job.pk)
    upkeep()
    assert (Job.objects.get().state, sent) == ("running", [])


def test_a_replaced_attempt_can_no_longer_write(job, sent):
    first = Attempt.claim(job.pk)
    let_time_pass()
    upkeep()
    Attempt.claim(job.pk)

    assert first.should_stop()
    with pytest.raises(ClaimLost), first.saving():
        pass
    first.finish()
    assert Job.objects.get().state == "running"


def test_a_job_outlasts_a_broker_that_is_down(planner, monkeypatch, django_capture_on_commit_callbacks):
    tries = []

    def refuse(name, args, **_):
        tries.extend(args)
        raise ConnectionRefusedError

    monkeypatch.setattr(app, "send_task", refuse)
    with django_capture_on_commit_callbacks(execute=True):
        job = queue.submit("test", planner)
    let_time_pass()
    upkeep()
    assert (tries, Job.objects.get().state) == ([job.pk, job.pk], "queued")


def test_a_long_queue_is_not_sent_again_in_full(planner, sent):
    jobs = [queue.submit("test", planner).pk for _ in range(5)]
    let_time_pass()
    queue.resend(most=0)
    queue.resend(most=2)
    assert sent == jobs[:2]


def test_a_salvage_that_fails_still_ends_the_job(job, monkeypatch):
    monkeypatch.setitem(kinds.KINDS, "test", kinds.Kind(print, salvage=lambda job: 1 / 0))
    queue.request_stop(job)
    assert Job.objects.get().state == "stopped"


@pytest.mark.parametrize("finishes", [True, False])
def test_districts_take_turns(planner, make_user, finishes):
    busy = [queue.submit("test", planner).pk for _ in range(4)]
    other = make_user(Role.PLANNER, "Hillside")
    quiet = [queue.submit("test", other).pk for _ in range(2)]
    order = []
    while job_id := next_in_turn():
        order.append(job_id)
        attempt = Attempt.claim(job_id)
        if finishes:
            attempt.finish()
    assert order == [busy[0], quiet[0], busy[1], quiet[1], busy[2], busy[3]]


def test_only_workers_heard_from_lately_are_live(db):
    Worker(uuid.uuid4(), timezone.now()).save()
    Worker(uuid.uuid4(), timezone.now() - timedelta(minutes=5)).save()
    assert health.live_workers() == 1


def test_a_broker_that_is_gone_or_frozen_is_unreachable(settings):
    assert health.broker_is_reachable()
    with socket.create_server(("127.0.0.1", 0)) as frozen:
        for port in (free_port(), frozen.getsockname()[1]):
            settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{port}/0"
            assert not health.broker_is_reachable()
