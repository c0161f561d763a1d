import numpy as np
import pytest

from firmware.text.checks import Invalid
from support.judge import colour
from tungsten.color.readings import parse_typed, read_csv

DIES = np.array(
    [[0.6942, 0.3051, 310.5], [0.1712, 0.7204, 905], [0.1335, 0.0571, 188], [0.4301, 0.3968, 2240]]
)
XYZ = colour.xyY_to_XYZ(DIES)


def table(header, rows=DIES, names="RGBW"):
    return (
        header
        + "\n"
        + "".join(",".join([name, *map("{:.7g}".format, row)]) + "\n" for name, row in zip(names, rows))
    )


PLAIN = table("die,x,y,mcd")
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
FORMS = {
    "plain": PLAIN.encode(),
    "bom and crlf": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 and tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "decimal commas": ("sep=;\n" + GERMAN.replace("2240", "2.240,0")).encode(),
    "a grouped thousand": GERMAN.replace("2240", "2.240").encode(),
    "quoted": PLAIN.replace("2240", '"2,240"').replace("188", "188 mcd").encode(),
    "a total": (PLAIN + "Total,1.429,1.479,3643.5\n").encode(),
    "capitals": table("DIE,X,Y,Y").encode(),
    "a meter's export": (
        "Meter,Lumen 9\nOperator,René\n\n"
        + table(
            "Sample,Lv [cd/m²],CIE1931 x,CIE1931 y",
            DIES[:, [2, 0, 1]],
            ["Red LED", "green", "BLUE", "Warm white"],
        )
        + ",,,\nEnd of data\n"
    ).encode("cp1252"),
    "Yxy": table("channel,Y,x,y", DIES[:, [2, 0, 1]]).encode(),
    "XYZ": table("die,X,Y,Z", XYZ).encode(),
    "XYZ beside xy": table("die,X,Y,Z,x,y", np.hstack([XYZ, DIES[:, :2]])).encode(),
    "u'v'": table("die,u′,v′,lux", np.hstack([colour.xy_to_Luv_uv(DIES[:, :2]), DIES[:, 2:]])).encode(),
    "numbered rows": table("No.,x,y,lux", names="1234").encode(),
    "another order": table("die,x,y,mcd", DIES[::-1], "WBGR").encode(),
    "repeats": table("die,x,y,mcd", np.vstack([DIES - 0.001, DIES + 0.001]), "RGBW" * 2).encode(),
    "on its side": table("Item,Red,Green,Blue,White", DIES.T, ["x", "y", "Ev (lx)"]).encode(),
}


def read(tmp_path, data, letters="rgbw"):
    (tmp_path / "m.csv").write_bytes(data)
    return read_csv(tmp_path / "m.csv", letters)


@pytest.mark.parametrize("form", FORMS)
def test_a_csv_as_meters_and_spreadsheets_save_it(tmp_path, form):
    readings = read(tmp_path, FORMS[form])
    assert list(readings) == list("rgbw")
    assert [[*each.point, each.intensity] for each in readings.values()] == pytest.approx(DIES, rel=1e-5)


def test_only_a_column_in_mcd_is_taken_as_mcd(tmp_path):
    assert read(tmp_path, b"die,x,y,Intensity (mcd)\nw,0.43,0.4,2000")["w"].in_mcd
    assert not read(tmp_path, b"die,x,y,lux\nw,0.43,0.4,2000")["w"].in_mcd


def test_a_lux_meter_gives_intensities_alone(tmp_path):
    readings = read(tmp_path, b"die,lux\nr,31\ng,90")
    assert [(each.point, each.intensity) for each in readings.values()] == [(None, 31), (None, 90)]


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "has no header"),
        (PLAIN.partition("\n")[2], "has no header"),
        ("die,x,y\n", "has no readings"),
        (PLAIN.replace("0.7204", "0"), "line 3: no light has y of 0"),
        (PLAIN.replace("0.7204", ""), "line 3: y: is empty"),
        (PLAIN.replace("0.7204", "72.04"), "line 3: y: 72.04 is not from"),
        (PLAIN.replace("905", "#N/A"), "line 3: intensity: #N/A is not a number"),
        (PLAIN.replace("905", "-1"), "line 3: the intensity must be above 0"),
        (PLAIN.replace("2240", "2,240"), "line 5: has more cells than the header"),
        (PLAIN.replace("G,", "Amber,"), "line 3: names no die"),
        (PLAIN.replace("G,", "R,"), "line 3: is a second reading of red"),
        ("x,y\n0.43,0.4\n", "line 2: names no die"),
    ],
)
def test_a_bad_csv_is_refused_with_the_line_and_the_cause(tmp_path, text, message):
    with pytest.raises(Invalid, match="m.csv: " + message):
        read(tmp_path, text.encode())


def test_a_white_reading_for_an_rgb_part_is_refused(tmp_path):
    with pytest.raises(Invalid, match="line 5: is a white die's reading"):
        read(tmp_path, PLAIN.encode(), "rgb")


@pytest.mark.parametrize(
    "line",
    ["0.69 0.31 1300", "0.69,0.31,1300", "0.69, 0.31, 1300 lx", "0,69; 0,31; 1.300", "x=0.69 y=.31 Y: 1,300"],
)
def test_ways_to_type_a_reading(line):
    reading = parse_typed(line, "red")
    assert (reading.point, reading.intensity, reading.in_mcd) == ((0.69, 0.31), 1300, False)
