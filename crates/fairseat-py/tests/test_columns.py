"""Ids and values keep their meaning in every library's columns, or are refused."""

import datetime
import uuid
from decimal import Decimal

import numpy
import pandas
import polars
import pyarrow
import pytest

import fairseat
from fairseat import FairseatWarning, InputError, Market

NAN = numpy.nan
SCHOOLS = {"school": ["Hill", "Lake"], "capacity": [1, 1]}
UUIDS = ["00112233-4455-6677-8899-aabbccddeeff", "ffeeddcc-bbaa-9988-7766-554433221100"]


def typed(values, kind):
    """One Arrow column, in every form that keeps its type: a column, and its kind of frame."""
    array = pyarrow.array(values, kind)
    backed = pandas.Series(pandas.arrays.ArrowExtensionArray(array))
    yield from [(array, dict), (array, pyarrow.table), (list(array), dict)]
    yield pyarrow.chunked_array([array[:0], array[:1], array[1:]]), pyarrow.table
    yield backed, pandas.DataFrame
    if not isinstance(kind, pyarrow.BaseExtensionType):
        yield from [(polars.Series(array), polars.DataFrame), (polars.Series(array), dict)]


def floats(values, kind):
    array = numpy.array(values, kind)
    yield from typed(array, pyarrow.from_numpy_dtype(kind))
    yield from [(array, dict), (list(array), dict), (numpy.ma.array(array), dict)]
    yield array, pandas.DataFrame
    if kind != "f2":
        yield pyarrow.array(array).dictionary_encode(), pyarrow.table
        for form in ("category", f"Float{8 * array.itemsize}", pandas.SparseDtype(kind)):
            yield pandas.Series(array).astype(form), pandas.DataFrame


def objects(values):
    own = polars.Series(values, dtype=polars.Object)
    return [(values, dict), (values, pandas.DataFrame), (own, polars.DataFrame), (own, dict)]


def market(frame, **columns):
    rows = {"student": ["a", "b"], "school": ["Hill", "Hill"], "rank": [1, 1]} | columns
    return Market.from_frames(applications=frame(rows), schools=SCHOOLS)


def refused(frame, words, **columns):
    with pytest.raises(InputError, match=words) as caught:
        market(frame, **columns)
    first = caught.value.diagnostics[0]
    return first.line, first.column


@pytest.mark.parametrize(
    ("ids", "frame"),
    [
        *objects([uuid.UUID(x) for x in UUIDS]),
        *typed([uuid.UUID(x).bytes for x in UUIDS], pyarrow.uuid()),
    ],
)
def test_uuids_are_their_usual_text(ids, frame):
    assert market(frame, student=ids).students == tuple(UUIDS)


@pytest.mark.parametrize(
    ("ids", "frame"), [*objects(["a", object()]), *objects([(1,), (object(),)])]
)
def test_an_address_is_no_id_but_may_stand_in_an_unused_column(ids, frame):
    assert refused(frame, "place in memory", student=ids) == (3, "student")
    assert market(frame, notes=ids, score=[1, 2]).students == ("a", "b")


def test_own_keys_with_addresses_still_work_with_a_warning():
    key = object()
    with pytest.warns(FairseatWarning, match="place in memory"):
        assert Market.from_dicts({key: ["h"]}, None, {"h": 1}).students == (key,)
    with pytest.warns(FairseatWarning, match="place in memory"):
        assert Market.from_arrays([[1]], None, [1], cells="rank", schools=[key]).schools == (key,)


def test_bytes_of_an_unknown_extension_are_no_ids():
    kind = pyarrow.opaque(pyarrow.binary(), "handle", "vendor")
    ids = pyarrow.ExtensionArray.from_storage(kind, pyarrow.array([b"a", b"b"]))
    assert refused(pyarrow.table, "unknown extension", student=ids) == (2, "student")


@pytest.mark.parametrize("frame", [polars.DataFrame, pandas.DataFrame, pyarrow.table, dict])
def test_a_column_of_blanks(frame):
    made = market(frame, consent=[None, None], score=[None, None], notes=[[None], []])
    assert (made.consent, made.to_dicts()[1]["Hill"]) == ([], [["a", "b"]])
    wide = frame({"student": [1], "choice 1": ["Lake"], "choice 2": [None]})
    assert Market.from_frames(applications=wide, schools=SCHOOLS).to_dicts()[0] == {1: ["Lake"]}


def binary(values):
    yield from [*objects(values), (numpy.array(values), dict), (list(map(bytearray, values)), dict)]
    yield pyarrow.array(values).dictionary_encode(), pyarrow.table
    yield pandas.Categorical(values), pandas.DataFrame
    for kind in (pyarrow.binary(), pyarrow.large_binary(), pyarrow.binary(4)):
        yield from typed(values, kind)
    yield pyarrow.array(values, pyarrow.binary_view()), pyarrow.table


@pytest.mark.parametrize(("ids", "frame"), list(binary([b"Omar", "Zoë".encode()])))
def test_bytes_are_decoded(ids, frame):
    made = market(frame, student=ids)
    assert made.students == ("Omar", "Zoë")
    assert fairseat.check(made, {b"Omar": b"Hill"}).feasible


@pytest.mark.parametrize(("ids", "frame"), list(binary([b"Omar", "Zoëy".encode("latin1")])))
def test_other_bytes_are_refused_where_they_are_read(ids, frame):
    assert refused(frame, "not UTF-8", student=ids) == (3, "student")
    assert market(frame, photo=ids, score=[1, 2]).students == ("a", "b")


def test_own_keys_of_bytes_keep_their_names_and_so_their_lottery():
    keys = [b"%d" % number for number in range(12)]

    def order(made):
        return list(map(str, made.break_ties(1).to_dicts()[1][0]))

    def of_dicts(keys):
        return Market.from_dicts({key: [0] for key in keys}, None, {0: 1})

    expected = order(of_dicts(map(str, keys)))
    assert order(of_dicts(keys)) == expected
    with pytest.warns(FairseatWarning, match="decode such keys"):
        made = Market.from_arrays([[1]] * 12, None, [1], cells="rank", students=numpy.array(keys))
    assert order(made) == expected


def test_groups_and_headers_of_bytes():
    made = Market.from_dicts({1: [0]}, None, {0: 1}, groups={1: b"g"}, reserves={0: {"g": 1}})
    assert made.groups == {1: "g"}
    groups, reserves = numpy.array([b"g"]), {b"g": [1]}
    made = Market.from_arrays([[1]], None, [1], cells="rank", groups=groups, reserves=reserves)
    assert (made.groups, made.reserves) == ({0: "g"}, {0: {"g": 1}})
    matrix = {b"student": ["a"], b"Lake": [1]}
    made = Market.from_frames(applications=matrix, schools=SCHOOLS, cells="rank")
    assert made.to_dicts()[0] == {"a": ["Lake"]}


@pytest.mark.parametrize(("kind", "limit"), [("f8", 2**53), ("f4", 2**24), ("f2", 2**11)])
def test_float_ids_are_exact_up_to_the_last_that_no_other_rounds_to(kind, limit):
    for ids, frame in floats([1 - limit, limit - 1], kind):
        assert repr(market(frame, student=ids).students) == repr((1 - limit, limit - 1))
    for large, frame in floats([limit, limit + 1], kind):
        assert refused(frame, "lost digits", student=large) == (2, "student")
        assert refused(frame, "lost digits", student=large, score=[1, 2]) == (2, "student")
        assert market(frame, score=large).has_ties
        if not (isinstance(large, list) and isinstance(large[0], pyarrow.Scalar)):
            with pytest.raises(InputError, match="lost digits"):
                Market.from_arrays([[1], [1]], None, [1], cells="rank", students=large)


def test_a_wide_list_whose_blanks_made_floats_of_its_ids():
    big = 2**53
    applications = {"student": [big, big + 1], "choice 1": ["Hill", "Hill"]}
    lists = pandas.DataFrame({"school": ["Hill", "Lake"], "choice 1": [big + 1, None]})
    with pytest.raises(InputError, match=r"priorities, line 2, column choice 1: .* lost digits"):
        Market.from_frames(applications=applications, priorities=lists, schools=SCHOOLS)


def test_large_floats_in_dictionaries_and_assignments():
    big = 2**53
    students, seats = {big: [2**24], big + 1: [2**24 + 1]}, {2**24: 1, 2**24 + 1: 1}
    narrow = numpy.array([2**24 + 1], "f4")
    for prefs, lists in [
        ({float(big): []}, None),
        (students, {2**24: numpy.array([big + 1, NAN])}),
        (students, {2**24: [[float(big + 1)]]}),
        (students, {2**24: {float(big + 1): 1}}),
        *(
            ({1: form(narrow)}, None)
            for form in (list, pandas.Series, polars.Series, pyarrow.array)
        ),
    ]:
        with pytest.raises(InputError, match="lost digits"):
            Market.from_dicts(prefs, lists, seats)
    made = Market.from_dicts(students, None, seats)
    for assignment in ({float(big + 1): 2**24}, pandas.Series(narrow, index=[big + 1])):
        with pytest.raises(InputError, match="lost digits"):
            fairseat.check(made, assignment)


@pytest.mark.parametrize("frame", [pyarrow.table, polars.DataFrame])
@pytest.mark.parametrize("ending", ["", ".00", ".25"])
def test_decimal_ids_come_back_exact(frame, ending):
    ids = [Decimal(f"1234567890123456789012345678901{last}{ending}") for last in (1, 2)]
    result = fairseat.assign(market(frame, student=ids, score=[1, 2]))
    assert result.to_dict() == {ids[0]: None, ids[1]: "Hill"}
    assert list(map(Decimal, result.to_polars()["student"])) == ids


@pytest.mark.filterwarnings("ignore::fairseat.FairseatWarning")
def test_two_names_for_one_number_are_refused():
    applications = pyarrow.table({"student": [Decimal("7.50")], "choice 1": ["Hill"]})
    with pytest.raises(InputError):
        Market.from_frames(applications=applications, students={"student": [7.5]}, schools=SCHOOLS)


def test_integers_stay_whole_beside_blanks_and_past_64_bits():
    big = 2**60 + 1
    schools = {"school": [big - 1, big], "capacity": [1, 1]}
    for kind in ("category", "Int64", "int64[pyarrow]"):
        choices = pandas.Series([big, None], dtype=object).astype(kind)
        wide = pandas.DataFrame({"student": [1, 2], "choice 1": choices})
        made = Market.from_frames(applications=wide, schools=schools)
        assert made.to_dicts()[0] == {1: [big], 2: []}
    ids = [2**100, 2**100 + 1]
    made = market(polars.DataFrame, student=polars.Series(ids, dtype=polars.Int128))
    assert made.students == tuple(ids)


def test_scores_of_32_bits_gain_no_digits(tmp_path):
    def written(made):
        made.write(tmp_path / "m", force=True)
        return pandas.read_csv(tmp_path / "m" / "applications.csv", dtype=str)["score"].tolist()

    for scores, frame in floats([0.1, 6.7], "f4"):
        assert written(market(frame, score=scores)) == ["0.1", "6.7"]
    narrow = numpy.array([[0.1, 6.7]], "f4")
    nullable = pandas.DataFrame(narrow).astype("Float32")
    mixed = pandas.DataFrame({0: narrow[:, 0], 1: [6.7]})
    for scores in (narrow, pandas.DataFrame(narrow), polars.DataFrame(narrow), mixed, nullable):
        made = Market.from_arrays([[2, 1]], scores, [1, 1], cells="score")
        assert written(made) == ["0.1", "6.7"]


def moments(first, zone):
    for unit in ("us", "ns"):
        yield from typed([first, None], pyarrow.timestamp(unit, zone))
    series = pandas.Series([first, None])
    yield from [(series, pandas.DataFrame), (series.astype("category"), pandas.DataFrame)]
    yield from objects([first, pandas.NaT])
    if zone is None:
        for unit in ("us", "ns") if first.microsecond else ("m", "s", "ns"):
            array = numpy.array([first, "NaT"], f"M8[{unit}]")
            yield from [(array, dict), (list(array), dict), (numpy.ma.array(array), dict)]


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("2024-03-19 09:02:00", None),
        ("2024-03-19 09:02:00.123456", None),
        ("2024-03-19 09:02:00+00:00", "UTC"),
        ("2024-03-19 09:02:00.000001+01:00", "Europe/Berlin"),
    ],
)
def test_times_reach_the_reader_as_iso_text(text, zone):
    """A group is the one column whose text is kept, and that may be blank."""
    for times, frame in moments(datetime.datetime.fromisoformat(text), zone):
        students = frame({"student": ["a", "b"], "group": times})
        applications = {"student": ["a", "b"], "choice 1": ["Hill", "Hill"]}
        made = Market.from_frames(applications=applications, students=students, schools=SCHOOLS)
        assert {key: own.replace("T", " ") for key, own in made.groups.items()} == {"a": text}


def test_a_matrix_of_times_has_no_pair_at_nat_and_no_false_tie():
    times = [["2024-03-19T09:02:00.000000001"], ["NaT"], ["2024-03-19T09:02:00"]]
    made = Market.from_arrays([[1]] * 3, numpy.array(times, "M8[ns]"), [1], cells="rank")
    assert made.to_dicts()[1] == {0: [2, 0]}


def test_a_matrix_with_the_blanks_of_pandas():
    ranks = pandas.DataFrame([[2, None, 1]], dtype="Int64")
    assert Market.from_arrays(ranks, None, [1, 1, 1], cells="rank").to_dicts()[0] == {0: [2, 0]}


def test_large_whole_priorities_beside_nan_are_refused():
    with pytest.raises(InputError, match="too large"):
        Market.from_arrays([[1]] * 3, [[2**60], [2**60 + 1], [NAN]], [1], cells="rank")


@pytest.mark.parametrize("frame", [dict, pandas.DataFrame, polars.DataFrame, pyarrow.table])
def test_a_long_frame_keeps_its_order_and_the_lines_of_its_faults(frame):
    count = 10_000
    names = [f"s{at * 7919 % count}" for at in range(count)]
    rows = {"student": names, "school": ["Hill"] * count, "rank": [1] * count}
    assert Market.from_frames(applications=frame(rows), schools=SCHOOLS).students == tuple(names)
    rows["school"][9_000] = "Pond"
    with pytest.raises(InputError, match="line 9002"):
        Market.from_frames(applications=frame(rows), schools=SCHOOLS)
    rows = rows | {"school": ["Hill"] * count, "student": [*map(float, range(count - 1)), 2.0**60]}
    with pytest.raises(InputError, match="line 10001"):
        Market.from_frames(applications=frame(rows), schools=SCHOOLS)
