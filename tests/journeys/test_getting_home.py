from playwright.sync_api import expect

from tests.support import deciding
from tests.support.director import SOLVE_MILLISECONDS
from tests.support.publishing import publish
from tests.support.reports import pages_of, reads, save
from tests.support.two_tiers import two_tiers


def test_from_an_impossible_afternoon_through_remedies_to_letters(director):
    page = director.page
    director.upload(two_tiers())
    deciding.find_the_best_plan(director)
    director.follow("Afternoon")
    expect(page.locator("#cannot-be-on-time tbody tr")).to_have_count(3)
    director.check_accessibility()

    director.follow("Choose how they get home")
    director.press("Try and price the remedies")
    expect(page.locator("strong.price")).to_have_count(12, timeout=2 * SOLVE_MILLISECONDS)
    director.check_accessibility()
    director.press("Choose: Hold the home buses at Beech by 20 minutes")
    director.press("Choose: Release Ash's children from Cherry 20 minutes early")
    director.press("Choose: Have families collect Ash's children from Dogwood")
    director.sees("No journey is too long for the bus home")

    director.press("Find the best plan")
    deciding.wait_for_the_result(director)
    director.sees("Nobody misses the bus home.")
    deciding.open_the_recommended_plan(director)
    publish(director)

    page.goto(page.url.split("/versions/")[0] + "/office/?school=beech")
    director.sees("Hold this school\N{RIGHT SINGLE QUOTATION MARK}s home buses until 3:30")
    director.check_accessibility()
    director.follow("Print rosters and letters")
    letters = " ".join(pages_of(save(director, "Letters home")))
    for words in (
        "The home buses at Beech will wait for your child",
        "Your child will leave class early, at 3:00",
        "Please collect your child at Dogwood",
        "recoja a su hijo o hija en Dogwood",
    ):
        assert reads(letters, words), words
    assert not reads(letters, "will miss")
