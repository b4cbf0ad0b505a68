from transfer_planner.base.core.maps import Place, arc, draw_map

A, B, C = Place("A", 35.125, -94), Place("B", 35.25, -94), Place("C", 36.875, -93)


def test_a_map_keeps_nothing_of_the_one_before():
    first, second = draw_map([A, B], [arc(A, B)]), draw_map([C])
    assert "35.125" in first.script
    assert "35.125" not in second.script
    assert f'"{second.element_id}"' in second.script
    assert first.element_id not in second.script


def test_a_property_cannot_end_the_script():
    assert "</script" not in draw_map([A, B], [arc(A, B, note="</script>")]).script
