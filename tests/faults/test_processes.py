"""The worker, the solver or the whole application dies."""

from tests.support.installation import is_alive
from tests.support.servers import wait_for

ENDLESS = 600


def kill_the_worker(site, run_id):
    """Returns the cost of the best plan that it had saved."""
    solvers = wait_for(site.solvers, "the solver")
    cost = site.best_of(run_id)["totals"]["cost"]
    site.worker().kill()
    wait_for(lambda: not any(map(is_alive, solvers)), "the solver to follow its worker")
    return cost


def test_a_run_outlives_its_worker_and_ends_no_worse(site, riverside):
    run_id = riverside.solve(seconds=2)
    cost = kill_the_worker(site, run_id)

    run = site.ended(run_id)

    assert (run["state"], run["attempt"]) == ("done", 2)
    assert run["totals"]["cost"] <= cost


def test_a_run_that_loses_two_workers_fails_and_keeps_its_best_plan(site, riverside):
    run_id = riverside.solve(ENDLESS)
    kill_the_worker(site, run_id)
    cost = kill_the_worker(site, run_id)

    run = site.ended(run_id)

    assert (run["state"], run["attempt"]) == ("failed", 2)
    assert run["totals"]["cost"] <= cost
    assert "went away twice" in riverside.get(f"/plans/{run['plan_id']}/").text


def test_a_solver_that_crashes_fails_its_run_alone(site, riverside, hillside):
    doomed = riverside.solve(ENDLESS)
    cost = site.best_of(doomed)["totals"]["cost"]
    following, worker = hillside.solve_quickly(), site.worker()

    site.solvers()[0].kill()

    run = site.ended(doomed)
    assert (run["state"], run["attempt"]) == ("failed", 1)
    assert "The search ended unexpectedly" in run["error"]
    assert run["totals"]["cost"] <= cost
    assert site.ended(following)["state"] == "done"
    assert site.worker() == worker


def test_killing_everything_loses_no_edit_and_no_run(site, riverside):
    running = riverside.solve(ENDLESS)
    cost = site.best_of(running)["totals"]["cost"]
    queued = [riverside.solve_quickly() for _ in range(2)]
    scenario = f"/scenarios/{riverside.village}"
    riverside.post(f"{scenario}/details/", name="Saved just in time", notes="", revision=1)

    site.kill()
    site.start()

    assert riverside.get(f"{scenario}/download/").json()["name"] == "Saved just in time"
    wait_for(lambda: site.run(running)["attempt"] == 2, "the interrupted run to go on")
    riverside.stop(running)
    assert site.ended(running)["totals"]["cost"] <= cost
    assert [(run["state"], run["attempt"]) for run in map(site.ended, queued)] == [("done", 1)] * 2
