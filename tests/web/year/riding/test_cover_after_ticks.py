from django.urls import reverse

from tests.support.year import changed


def test_a_cover_says_how_many_children_are_aboard(morning):
    def pages(bus):
        asked, client = (
            {"out": "bus", "bus": bus, "way": "spare", "name": "99"},
            morning.client(morning.planner),
        )
        return [client.get(reverse(name), asked).text for name in ("today:choices", "today:confirm")]

    morning.tick("07:30", morning.dee, "on", morning.ana, morning.zoe, morning.lan)
    morning.tick("07:33", morning.dee, "off", morning.ana)
    assert all("2 children are ticked on this bus, and not off." in page for page in pages("41"))
    assert not any("ticked on this bus" in page for page in pages("44"))


def test_a_spare_bus_is_not_sent_those_who_have_ridden(morning):
    morning.tick("07:30", morning.dee, "on", morning.ana, morning.zoe, morning.lan)
    morning.tick("07:33", morning.dee, "off", morning.ana, morning.zoe)
    assert not any(rider["mark"] for rider in morning.riders(morning.dee))

    changed(morning.planner, {"kind": "stand_in", "bus": "41", "number": "99"}, last=0)
    marks = {rider["id"]: rider["mark"] for rider in morning.riders(morning.dee)}
    assert marks == {morning.ana.pk: "carried", morning.zoe.pk: "carried", morning.lan.pk: ""}
    assert not any(rider["mark"] for rider in morning.riders(morning.eli)), "Their next bus still takes them."
