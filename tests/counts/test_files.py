"""Counts as agencies publish them. Three sites count 100, 200 and 300 a day, however that is written."""

from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

from rspcore import InputError, Study, load
from tests.counts.towns import METRE, crossroads, geojson

SITES = {"A": (50, 2, 100), "B": (2, 80, 200), "C": (-50, 2, 300)}
#: B is on a street that runs north, and the others on one that runs east.
ACROSS = {"N": "E", "S": "W", "NB": "EB", "SB": "WB", "Nord": "Ost", "Süd": "West"}
RIGHT = [100, 200, 300]
SHARED = Path(__file__).resolve().parents[3] / "shared" / "data"


def table(header, parts, place="site,lon,lat"):
    """`parts` has the labels of each of a site's rows, and its share of the site's count."""
    rows = [f"{place},{header}"]
    for site, (x, y, count) in SITES.items():
        known = {"site": site, "lon": f"{x * METRE:.7f}", "lat": f"{y * METRE:.7f}"}
        for *labels, share in parts:
            labels = [label if site == "B" else ACROSS.get(label, label) for label in labels]
            value = share if isinstance(share, str) else f"{share * count:.10g}"
            rows.append(",".join([*(known[name] for name in place.split(",")), *map(str, labels), value]))
    return "\n".join(rows) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(text, network=None, sites=None, **settings):
        (path := tmp_path / "counts.csv").write_text(text, "utf-8")
        if sites:
            (tmp_path / "sites.csv").write_text(sites)
            settings["count_sites"] = tmp_path / "sites.csv"
        return Study(network or crossroads(), counts=path, **settings).counts

    return read


def stamps(form, minutes=60, days=2, start=datetime(2024, 3, 13)):
    """Equal rows for each interval, the days differing about a mean of 1."""
    times = [start + timedelta(minutes=minutes * k) for k in range(days * 1440 // minutes)]
    return [(at.strftime(form), minutes / 1440 * (0.5 + (at - start).days / (days - 1))) for at in times]


FORMS = {
    "directions": ("direction,count", [("NB", 0.4), ("SB", 0.6)]),
    "equal directions": ("dir,count", [(1, 0.5), (2, 0.5)]),
    "directions by their values": ("flow,count", [("in", 0.5), ("out", 0.5)]),
    "directions and their total": ("Richtung,count", [("Nord", 0.4), ("Süd", 0.6), ("Gesamt", 1)]),
    "one direction and both": ("direction,count", [("N", 0.4), ("Both", 1)]),
    "lanes": ("direction,lane,count", [(way, lane, 0.25) for way in "NS" for lane in (1, 2)]),
    "hours": ("hour,count", [(hour, 0.25) for hour in (7, 8, 9, 10)]),
    "hours and their total": ("hour,count", [(7, 0.5), (8, 0.5), ("Total", 1)]),
    "spans": ("period,count", [("7-9", 0.3), ("16-18", 0.7)]),
    "start and end": ("start,end,count", [("07:00", "08:00", 0.3), ("08:00", "09:00", 0.7)]),
    "peaks": ("peak,count", [("AM", 0.3), ("PM", 0.7)]),
    "peaks on two days": ("date,peak,count", [("2024-05-01", "AM", 0.3), ("2024-05-02", "PM", 0.7)]),
    "days": ("date,count", [("13/05/2024", 0.5), ("14/05/2024", 1.5)]),
    "weekdays": ("when,count", [("Monday", 0.5), ("Tuesday", 1.5)]),
    "all days and some": ("day_type,count", [("Weekday", 1.2), ("Weekend", 0.5), ("All days", 1)]),
    "hours in German": ("Stunde,Anzahl", [(7, 0.5), (8, 0.5)]),
    "another rate beside them": ("dir,cars_per_hour,count", [(1, 7, 0.5), (2, 9, 0.5)]),
    "a blank day": ("date,count", [("2024-05-01", 1), ("2024-05-02", "")]),
    "days stamped in UTC": ("time,count", [("2024-03-29T23:00:00Z", 0.5), ("2024-03-31T22:00:00Z", 1.5)]),
    "timestamps": ("timestamp,count", stamps("%Y-%m-%dT%H:%M:%S+01:00")),
    "American timestamps": ("Date,count", stamps("%m/%d/%Y %I:%M:%S %p")),
    "quarters": ("date,time,count", stamps("%d.%m.%Y,%H%M", 15)),
    "parts of a date": ("Yr,M,D,HH,MM,count", stamps("%Y,%m,%d,%H,%M", 30)),
    "the hours of a year": ("hour,count", [(hour, 1 / 24) for hour in range(120)]),
    "a day that lacks an hour": (
        "date,hour,count",
        [("2024-05-01", 7, 0.5), *(("2024-05-02", h, 0.5) for h in (7, 8))],
    ),
    "years": ("year,count", [(2025, 1), (2005, 0.5), (2015, 0.7)]),
    "years by date": ("date,count", [("2019-05-01", 0.5), ("2024-05-01", 1)]),
    "months": ("month,count", [("2023-12", 9), ("2024-01", 0.5), ("2024-02", 1.5)]),
    "dates in milliseconds": ("count_date,count", [(1556668800000, 9), (1714521600000, 1)]),
    "dates as Excel holds them": ("Date,count", [(43586.25, 9), (43586.5, 9), (45413.25, 0.5), (45413.5, 0.5)]),
    "a blank latest year": ("Jahr,count", [(2024, 1), (2025, "")]),
    "half a latest year": ("year,direction,count", [(2024, "N", 0.5), (2024, "S", 0.5), (2025, "N", 0.6)]),
    "everything": (
        "id,year,count_date,direction_of_travel,hour,count",
        [
            (f"{year}{way}{hour}", year, f"{year}-06-01", way, hour, (year - 2020) / 16)
            for year in (2022, 2024)
            for way in "NS"
            for hour in (7, 8)
        ],
    ),
}


@pytest.mark.parametrize("place", ["site,lon,lat", "lon,lat"])
@pytest.mark.parametrize(("header", "parts"), FORMS.values(), ids=FORMS)
def test_the_rows_of_a_site_make_one_count(read, header, parts, place):
    counts = read(table(header, parts, place))
    assert counts.values == pytest.approx(RIGHT)
    assert len(counts.matches) == 3
    top, *rows = table(header, parts, place).splitlines()
    assert read("\n".join([top, *reversed(rows)])).values == pytest.approx(RIGHT[::-1])


def test_it_says_what_one_count_is(read):
    counts = read(table(*FORMS["everything"]))
    said = " ".join(counts.summary())
    for words in (
        "its directions ('direction_of_travel')",
        "2 hours between 7:00 and 9:00",
        "latest year ('year'): 2024",
    ):
        assert words in said
    assert (counts.matches[1].number, counts.matches[1].made) == (9, "N + S, 2024")


MODES = "mode,year,count", [("Bike", 2023, 0.5), ("Bike", 2024, 1.5), ("Ped", 2023, 3), ("Ped", 2024, 1)]
SHIFTS = "shift,count", [("early", 0.5), ("late", 1.5)]
UNMARKED = "count", [(0.5,), (1.5,)]


@pytest.mark.parametrize(
    ("form", "settings", "times"),
    [
        (MODES, {"count_where": "mode=ped"}, 1),
        (MODES, {"count_where": "mode=Bike,Ped"}, 2.5),
        (MODES, {"count_where": ["mode=Bike", "year=2023"]}, 0.5),
        (MODES, {"count_where": ["mode=Bike", "year=2020..2024"]}, 1),
        (MODES, {"count_where": {"mode": "Ped", "year": range(2023, 2025)}}, 2),
        (SHIFTS, {"count_rows": "shift=add"}, 2),
        (SHIFTS, {"count_rows": {"shift": "mean"}}, 1),
        (SHIFTS, {"count_where": "shift=late"}, 1.5),
        (("period,count", [("Daily", 9), ("AM", 0.5), ("PM", 0.5)]), {"count_where": "period=AM,PM"}, 1),
        (
            ("time,count", [(0, 1), (100, 1), (200, 1), *((700 + k, 0.25) for k in (0, 15, 30, 45))]),
            {"hourly": True},
            1,
        ),
        (("dir,cars_per_hour,n", [(1, 7, 0.5), (1, 9, 0.5)]), {"count_column": "n", "count_rows": "add"}, 1),
        (UNMARKED, {"count_rows": "add"}, 2),
        (UNMARKED, {"count_rows": "mean"}, 1),
        (FORMS["years by date"], {"count_where": "year=2019"}, 0.5),
        (FORMS["timestamps"], {"count_where": ["weekday=Thu..Fri", "hour=6..17"]}, 0.75),
        (FORMS["timestamps"], {"count_where": "timestamp=..2024-03-13"}, 0.5),
        (FORMS["timestamps"], {"hourly": True}, 1 / 24),
        (FORMS["quarters"], {"count_unit": "cars an hour"}, 1 / 24),
        (FORMS["hours"], {"count_unit": "cars in four hours"}, 1),
        (("hour,vph", FORMS["hours"][1]), {}, 0.25),
    ],
)
def test_the_user_chooses_rows(read, form, settings, times):
    assert read(table(*form), **settings).values == pytest.approx([times * count for count in RIGHT])


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (MODES, "several kinds of traffic"),
        (("what,count", [("cyclists", 1), ("pedestrians", 1)]), "several kinds of traffic"),
        (SHIFTS, "differ in 'shift'"),
        (("shift,count", [("early", 0.5), ("late", 0.5)]), "differ in 'shift'"),
        (("period,count", [("7-19", 0.8), ("0-24", 1)]), "differ in 'period'"),
        (UNMARKED, "no column says why"),
        (("am,pm", [(7, 1)]), "any of the columns"),
        (("weekday,weekend", [(70, 1)]), "any of the columns"),
        (("h7,h8,h9", [(70, 5, 1)]), "any of the columns"),
        (("dir,cars_per_hour,count", [(1, 7, 0.5), (1, 9, 0.6)]), "differ in 'cars_per_hour'"),
        (("year", [("2024",)]), "years or codes"),
        (("count", [("-1",)]), "--count-missing=-1"),
        (("count", [("x",)]), "--count-missing=x"),
        (("count", [("2.380",)]), "decimal or thousands"),
    ],
)
def test_it_asks_and_each_answer_settles_it(read, form, words):
    with pytest.raises(InputError, match=words) as asked:
        read(table(*form) + ("D,0,0,7\n" if form[1] == [("x",)] else ""))
    assert asked.value.answers
    for setting, value in asked.value.answers.values():
        assert read(table(*form), **{setting: value}).matches


def test_sites_of_different_modes_are_not_pooled(read):
    with pytest.raises(InputError, match="several kinds"):
        read(table("mode,count", [("Bike", 1)]).replace("Bike", "Ped", 1))


def without(text, *starts):
    return "\n".join(row for row in text.splitlines() if not any(row.startswith(a) and b in row for a, b in starts))


def test_a_site_that_lacks_hours_is_scaled_up_or_left_out(read):
    text = table("hour,count", [(7, 0.1), (8, 0.6), (9, 0.3)])
    assert read(without(text, ("A", ",7,"))).values == pytest.approx(RIGHT)
    counts = read(without(text, ("A", ",8,")))
    assert (counts.matches[0].how, counts.values.tolist()) == ("partial", [200, 300])
    apart = table("hour,count", [(hour, 0.5) for hour in range(6)])
    apart = without(apart, *((site, f",{h},") for k, site in enumerate(SITES) for h in range(6) if h // 2 != k))
    with pytest.raises(InputError, match="different times of day"):
        read(apart)
    assert read(apart, hourly=True).values.tolist() == [50, 100, 150]
    assert read(without(text, ("A", ",7,")), hourly=True).values * 3 == pytest.approx(RIGHT)
    assert read(apart, count_rows="hour=mean").values.tolist() == [50, 100, 150]


def test_counters_by_the_quarter_and_by_the_hour_agree(read):
    hours, quarters = (table("time,count", stamps("%Y-%m-%d %H:%M", step)).splitlines() for step in (60, 15))
    text = "\n".join([row for row in hours if row[0] != "C"] + [row for row in quarters if row[0] == "C"])
    assert read(text).values == pytest.approx(RIGHT)


def test_a_permanent_counter_is_averaged_over_its_last_year(read):
    days = [datetime(2025, 1, 10) - timedelta(k) for k in range(500)]
    parts = [(day.date(), 9 if k >= 365 else 0.5 if k < 10 else 360 / 355) for k, day in enumerate(days)]
    assert read(table("date,count", parts)).values == pytest.approx(RIGHT)


def test_half_a_count_is_never_taken_for_a_whole(read):
    text = table("direction,count", [("in", 0.5), ("out", 0.5)])
    assert read(text.replace("out,50", "out,")).matches[0].how == "partial"
    assert "Of one direction only" in " ".join(read(without(text, ("A", "out"))).summary())
    wide = table("am,pm", [(7, 1)]).replace(",7,100", ",,100")
    assert read(wide, count_column="am+pm").matches[0].how == "partial"


def test_directions_with_points_and_names_of_their_own_add_up(read):
    rows = f"1,in,{50 * METRE},{3 * METRE},40\n{{}},out,{55 * METRE},{-3 * METRE},40\n"
    for other in "12":
        assert read("site,direction,lon,lat,count\n" + rows.format(other)).values.tolist() == [80]


def test_counters_that_share_a_place_are_asked_about_unless_one_replaced_the_other(read):
    first = table("hour,count", [(7, 0.2), (8, 0.3)])
    twice = first + "".join(f"other {row}\n" for row in first.splitlines()[1:])
    with pytest.raises(InputError, match="3 places have several counters"):
        read(twice)
    assert read(twice, count_rows="site=add").values.tolist() == RIGHT
    assert len(read(twice, count_rows="apart").matches) == 6
    older = "".join(f"old {row}\n" for row in table("year,count", [(2010, 9)]).splitlines()[1:])
    assert read(table("year,count", [(2024, 1)]) + older).values.tolist() == RIGHT


def test_counts_that_may_not_be_comparable_say_so(read):
    text = table("duration_min,count", [(60, 1)]).replace(",60,", ",15,", 1)
    assert "differ in 'duration_min' ('15', '60')" in " ".join(read(text).notes)
    assert "3 counts are 9999" in " ".join(read(table("count", [("9999",)])).notes)


def test_both_files_may_be_sheets_of_one_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "counts.xlsx") as book:
        days = pd.to_datetime(["2024-05-01 07:00", "2024-05-01 08:00"])
        pd.DataFrame({"id": 7, "from": days, "count": [1, 2]}).to_excel(book, sheet_name="Counts", index=False)
        pd.DataFrame({"id": [7], "lon": 50 * METRE, "lat": 0}).to_excel(book, sheet_name="Sites", index=False)
    assert Study(crossroads(), counts=path, count_layer="Counts", count_sites=path).counts.values.tolist() == [3]


def test_a_site_may_move_a_little_between_years(read):
    text = f"site,year,lon,lat,count\nA,2020,{50 * METRE},0,1\nA,2024,{58 * METRE},0,2\nA,2023,0,{80 * METRE},3\n"
    assert read(text).values.tolist() == [2, 3]


def test_columns_add_up(read):
    text = table("h7,h8,age 65+,NB,SB,EB,WB", [(1, 2, 4, "", "", 5, 1)])
    for column, first in (("h7+h8", 3), ("h7..age 65+", 7), ("age 65++h7", 5), ("NB..WB", 105)):
        assert read(text, count_column=column).matches[0].count == first
    with pytest.raises(InputError, match="twice"):
        read(text, count_column="h7+h7..h8")


def test_compass_words_that_all_sites_share_do_not_choose_the_street(read):
    text = table("northbound,southbound", [(0, 1)])
    assert read(text, count_column="northbound+southbound").values.tolist() == RIGHT


def test_a_correction_stays_with_its_site(read):
    for mode in ("Bike", "Ped"):
        counts = read(table(*MODES), count_where=f"mode={mode}", count_match=["5=a,b", "9=none"])
        assert [(each.number, each.how) for each in counts.matches] == [
            (1, "nearest"),
            (5, "corrected"),
            (9, "removed"),
        ]


def places(header, form):
    rows = (
        form.format(lon=x * METRE, lat=y * METRE, x=x * METRE * 111_319.49, y=y * METRE * 111_319.49) + f",{count}"
        for x, y, count in SITES.values()
    )
    return "\n".join([f"{header},count", *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "form", "settings"),
    [
        *(
            (names, "{x},{y}", {"count_crs": "EPSG:3857"})
            for names in ("Easting,Northing", "x_utm,y_utm", "POINT_X,POINT_Y", "Rechtswert,Hochwert", "UTM_E,UTM_N")
        ),
        ("b,a", "{y},{x}", {"count_crs": "EPSG:3857", "count_place": "a,b"}),
        ("b,a,valid", "{lat:.7f},{lon:.7f},Y", {"count_place": "a,b"}),
        ("X,Y", "{lon:.7f},{lat:.7f}", {}),
        ("siteLatitude,siteLongitude", "{lat:.7f},{lon:.7f}", {}),
        ("lat,lon", "{lat:.7f},{lon:.7f}", {"count_place": "lat,lon"}),
        ("where", '"{lat:.7f}, {lon:.7f}"', {}),
        ("Location 1", '"1 High St\n({lat:.7f}, {lon:.7f})"', {}),
        ("coordinates", '"[{lon:.7f}, {lat:.7f}]"', {}),
        ("the_point", "POINT ({lon} {lat})", {}),
        ("lon,lat,start,end", "{lon:.7f},{lat:.7f},w,c", {}),
    ],
)
def test_places_are_found(read, header, form, settings):
    text = places(header, form)
    if "start" in header:
        text = text.replace(",w,c,300", ",a,b,300")
    counts = read(text, **settings)
    assert [(each.count, each.links) for each in counts.used] == [(100, (1,)), (200, (3,)), (300, (0,))]


def test_thousands_are_told_by_the_coordinates(read):
    text = f"lon;lat;count\n{50 * METRE:.7f};0.0;2#380\n".replace(".", ",").replace("#", ".")
    assert read(text).values.tolist() == [2380]
    assert read(f'lon,lat,count\n{50 * METRE:.7f},0.0,"2,380"\n').values.tolist() == [2380]


def test_totals_and_footnotes_are_listed_and_codes_can_be_blank(read):
    text = table("count", [(1,)]).replace(",200", ",-1")
    text += "Total,,,400\nSource: the city, its roads office, 2024, page 3, table 1\nCounted in dry weather\nD,,,5\n"
    counts = read(text, count_missing="-1")
    assert [each.how for each in counts.matches] == ["nearest", "blank", "nearest", "far"]
    assert "row 5 ('Total'), row 7 ('Counted in dry weather')" in " ".join(counts.notes)
    assert read(table("count", [(1,)]).replace("A,", "Total,")).values.tolist() == RIGHT
    assert len(read(table("count", [(1,)]) + "-,-,-,-\n").matches) == 3
    summed = table("count", [(1,)]) + f"Total,{2 * METRE:.7f},{84 * METRE:.7f},600\nE,unknown,#DIV/0!,5\n"
    assert [each.how for each in read(summed).matches] == ["nearest"] * 3 + ["far"]
    with pytest.raises(InputError, match=r"row 2 has 1e\+200"):
        read(table("count", [("1e200",)]))


def test_the_sites_places_come_from_a_second_file(read, tmp_path):
    sites = table("id,installed", [(1, "2001")]).replace("site,", "code,")
    long = table("id,direction,count", [(1, "N", 0.5), (1, "S", 0.5)], "site") + "Z,1,N,5\n"
    counts = read(long, sites=sites)
    assert counts.values.tolist() == RIGHT
    assert "Sites that it lacks: 1 ('Z')" in " ".join(counts.notes)
    wide = "Date,A,B,C\n2024-05-01 07:00,40,100,100\n2024-05-01 08:00,60,100,200\n"
    assert read(wide, sites=sites).values.tolist() == RIGHT
    layer = geojson(tmp_path / "sites.geojson", [place[:2] for place in SITES.values()], post=[*SITES])
    assert read(long.replace("site,", "post,"), count_sites=layer, count_place="site=post").values.tolist() == RIGHT
    for bad, words in ((sites.replace("B,", "A,"), "at two places"), ("id,lon,lat\nQ,0,0\n", "names the sites")):
        with pytest.raises(InputError, match=words):
            read(long, sites=bad)


def test_links_are_found_by_their_own_ids(read):
    town = crossroads(True).replace(link_attributes={"link_id": [11, 12, 13, 13, 15, 16] * 2})
    counts = read("LINK_ID,direction,count\n12,AB,3\n12,BA,4\n13,AB,1\n99,AB,1\nTotal,,9\n", town)
    assert [(each.how, each.count) for each in counts.matches] == [("link", 7), ("ambiguous", 1), ("unknown", 1)]
    assert counts.used[0].links == (1, 7)
    assert read("ref,count\n11,3\n", town, count_place="link=ref").used[0].links == (0, 6)
    assert read("source,target,dir,count\nw,c,AB,3\nw,c,BA,4\n", town).used[0].links == (0, 6)


def test_ids_do_not_match_nodes_that_were_numbered_on_reading(read):
    town = crossroads().replace(nodes=range(1, 8), numbered=True)
    for text in ("from,to,count\n1,2,5\n", "source,target,count\n1,2,5\n1,3,5\n"):
        with pytest.raises(InputError, match="numbered on reading"):
            read(text, town)
    assert read("from,to,count\n1,2,5\n", town, count_place="source=from,target=to").used[0].links == (0,)
    assert read("source,target,count\n1,2,5\n", town).used[0].links == (0,)


def test_ids_beside_coordinates_give_the_direction_if_they_agree(read):
    text = f"from,to,lon,lat,count\ne,c,{50 * METRE},0,5\n"
    assert read(text, crossroads(True)).used[0].links == (7,)


def test_frames_are_read_as_files_are():
    times = pd.date_range("2024-05-01", periods=48, freq="h", name="time")
    counts = pd.DataFrame({"A": 1, "B": pd.array([None, *[2] * 47], "Int64")}, times)
    sites = pd.DataFrame({"site": ["A", "B"], "lon": [50 * METRE, 0], "lat": [0, 80 * METRE]})
    assert Study(crossroads(), counts=counts, count_sites=sites).counts.values.tolist() == [24, 48]


@pytest.mark.skipif(not SHARED.is_dir(), reason="the real counts are in ../shared, which is absent")
def test_somerville_is_the_mean_of_each_peak_added_up():
    file = SHARED / "somerville-counts.csv"
    rows = pd.read_csv(file).query("Mode == 'Ped' and Year >= 2021")
    right = rows.groupby(["Location #", "AM/PM"])["Count"].mean().groupby("Location #").sum()
    study = Study(load(SHARED / "somerville-streets.gpkg"), counts=file, count_where=["Mode=Ped", "Year=2021..2024"])
    assert [each.count for each in study.counts.matches] == pytest.approx(right.tolist())
