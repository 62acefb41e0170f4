import json

import numpy as np
import pytest

from mudline.core.errors import InputError
from mudline.formats.seismic.hazard_curve import read_hazard_curves


def test_usgs_curves_give_the_published_return_levels(shared):
    curves = read_hazard_curves(shared / "data/seismic/usgs_hazard_curve_34N_118W.json")
    assert [curve.period for curve in curves] == [0, 0.2, 1]
    levels = [curve.level_at(years) for curve in curves for years in (475, 2475)]
    assert levels == pytest.approx([0.3940, 0.8191, 0.8916, 1.9144, 0.2581, 0.5717], abs=1e-4)
    assert "with a zero" in curves[2].warnings[0]


def test_two_columns_with_small_rises(shared):
    (curve,) = read_hazard_curves(shared / "data/seismic/SeismicHazardData_3.660sec.txt")
    assert [curve.level_at(475), curve.level_at(2475)] == pytest.approx([0.1579, 0.3874], abs=1e-4)
    assert (np.diff(curve.rates) <= 0).all()
    assert any("rises" in warning for warning in curve.warnings)
    assert curve.bins()[1].sum() == pytest.approx(0.4269458440)


def test_the_total_is_taken_from_the_newer_services(tmp_path):
    parts = [("Grid", [0.01, 0.001]), ("Total", [0.1, 0.01])]
    older = [{"component": name, "yvalues": rates} for name, rates in parts]
    newer = [{"component": name, "values": {"xs": [0.1, 1], "ys": rates}} for name, rates in parts]
    for response in (
        [{"metadata": {"imt": {"value": "SA0P75"}, "xvalues": [0.1, 1]}, "data": older}],
        {"hazardCurves": [{"imt": {"value": name}, "data": newer} for name in ("PGV", "SA0P75")]},
    ):
        (path := tmp_path / "hazard.json").write_text(json.dumps({"response": response}))
        (curve,) = read_hazard_curves(path)
        assert (curve.period, list(curve.rates)) == (0.75, [0.1, 0.01])


def test_a_unit_in_the_heading_is_honoured(tmp_path):
    (path := tmp_path / "hazard.csv").write_text("sa (m/s2),rate\n0.980665,0.01\n9.80665,0.0001\n")
    assert read_hazard_curves(path)[0].levels == pytest.approx([0.1, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"response": "error"}', "no USGS hazard curve"),
        ('{"response": [', "line 1"),
        ("0.1,0.001\n0.2,0.01\n", "falling"),
        ("0.1,0.1\n0.2,0.001\n0.3,0.05\n0.4,0.0001\n", "rises 50-fold after 0.2 g"),
        ("0.1,0.1\n0.1,0.01\n0.3,0.001\n", "twice"),
        ("0.1,0.1\n0.2,-0.01\n", "negative"),
        ("rate,sa\n0.1,0.1\n0.01,0.3\n", "first"),
        ("sa (cm/s),rate\n1,0.1\n20,0.001\n", "`cm/s` in the header"),
        ("a,b,c\n1,2,3\n2,1,1\n", "3 columns"),
    ],
)
def test_bad_curves_are_refused(tmp_path, text, message):
    (path := tmp_path / "hazard.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_hazard_curves(path)


@pytest.mark.parametrize("heading", ["Sa (g)", "SA (1.0 s)", "Sa(T1)", "Sa (T = 3.6 s)", "Sa(0.2) [g]"])
def test_a_period_in_the_heading_is_no_unit(tmp_path, heading):
    (path := tmp_path / "hazard.csv").write_text(f"{heading},rate\n0.1,0.01\n1,0.0001\n")
    assert read_hazard_curves(path)[0].levels == pytest.approx([0.1, 1])
