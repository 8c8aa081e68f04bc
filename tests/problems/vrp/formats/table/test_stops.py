import math

import pytest

from problems import InputError
from tests.problems.vrp.formats.table.support import day, has_note, with_columns

INF = math.inf


def flows(instance):
    return [(stop.delivery, stop.pickup) for stop in instance.stops]


def test_deliveries_pickups_backhauls_and_requests_share_a_table():
    rows = [",4,,", "pickup,5,,", ",6,7,", "backhaul,8,,", "delivery,,,R", "pickup,9,,R"]
    stops = day(with_columns("demand,pickup,request", *rows)).stops
    assert [(*s.delivery, *s.pickup) for s in stops] == [
        (4, 0),
        (0, 5),
        (6, 7),
        (0, 8),
        (9, 0),
        (0, 9),
    ]
    assert [stop.is_backhaul for stop in stops] == [False, False, False, True, False, False]
    assert [(s.partner, s.is_origin) for s in stops[3:]] == [(None, False), (5, False), (4, True)]


def test_the_option_backhauls_puts_plain_pickups_last():
    instance = day(with_columns("delivery,pickup", ",1,", ",,2", ",3,4"), backhauls="strict")
    assert [stop.is_backhaul for stop in instance.stops] == [False, True, False]
    assert not instance.backhauls_alone


def test_requests_in_one_row_stand_among_plain_stops():
    instance = day(
        "id,kind,pickup_x,pickup_y,delivery_x,delivery_y,weight,prize\n"
        "D,depot,0,0,,,,\nR,,1,1,2,2,5,30\nout,,,,3,3,6,\nin,,4,4,,,7,\n",
        vehicle_capacity=9,
    )
    assert [stop.id for stop in instance.stops] == ["R pickup", "R delivery", "out", "in"]
    assert flows(instance) == [((0,), (5,)), ((5,), (0,)), ((6,), (0,)), ((0,), (7,))]
    assert [stop.prize for stop in instance.stops] == [30, 0, None, None]
    assert [instance.coordinates[stop.place][0] for stop in instance.stops] == [1, 2, 3, 4]
    assert instance.notes == ()


def test_a_stop_may_name_where_its_load_is_picked_up():
    instance = day(
        "id,kind,x,y,pickup_x,pickup_y,demand\nD,depot,0,0,,,\nR,,2,2,1,1,5\na,,3,3,,,6\n"
    )
    assert flows(instance) == [((0,), (5,)), ((5,), (0,)), ((6,), (0,))]
    assert [instance.coordinates[stop.place][0] for stop in instance.stops] == [1, 2, 3]


def test_numbers_under_pickup_and_delivery_are_amounts_also_without_coordinates():
    instance = day("id,kind,pickup,delivery\nD,depot,,\na,,1,2\n", distances="0,1\n1,0\n")
    assert flows(instance) == [((2,), (1,))]


@pytest.mark.parametrize(
    ("header", "row", "capacities"),
    [
        ("weight,volume", "2,3", "capacity_weight,capacity_volume"),
        ("Weight (kg),Volume (m3)", "2,3", "capacity (kg),capacity (m3)"),
        ("demand_kg,demand_m3", "2,3", "capacity_kg,capacity_m3"),
        ("weight,volume", "2,3", "max_weight,Max Volume"),
        ("volume,weight", "3,2", "weight_capacity,volume_capacity"),
        ("weight,volume", "2,3", "weight,volume"),
        ("weight,volume", "2,3", "capacity,capacity_volume"),
        ("demand,volume", "2,3", "capacity,capacity_volume"),
        ("demand,demand2", "2,3", "capacity,capacity2"),
        ("demand_1,demand_2", "2,3", "capacity_1,capacity_2"),
        ("chilled,frozen", "2,3", "capacity_chilled,capacity_frozen"),
        ("demand_cold,demand_dry", "2,3", "capacity_cold,capacity_dry"),
        ("delivery_weight,delivery_pallets", "2,3", "payload (kg),capacity_pallets"),
    ],
)
def test_each_load_meets_its_own_capacity(header, row, capacities):
    instance = day(with_columns(header, f",{row}"), f"id,{capacities}\nvan,20,30\n")
    pairs = zip(instance.stops[0].delivery, instance.fleet[0].capacities, strict=True)
    assert (sorted(pairs), instance.products) == ([(2, 20), (3, 30)], ())
    assert not has_note(instance, "limits nothing")


def test_each_load_is_converted_to_its_own_unit():
    stops = with_columns("weight (kg),volume,pickup_weight (t)", ",500,200 l,0.25")
    instance = day(stops, "id,capacity_weight (t),capacity_volume (m3)\nvan,1.5,2\n")
    [(delivery, pickup)], capacities = flows(instance), instance.fleet[0].capacities
    assert [a / b for a, b in zip(delivery + pickup, capacities * 2, strict=True)] == pytest.approx(
        [1 / 3, 0.1, 1 / 6, 0]
    )


@pytest.mark.parametrize(
    "stops",
    [
        with_columns("demand_green,demand_brown,demand", ",2,,2", ",,3,3", ",0,0,0"),
        with_columns("demand_green,demand_brown,demand_total", ",2,,2", ",,3,3", ",0,0,0"),
        with_columns("demand,product", ",2,Green", ",3,brown", ",,"),
    ],
)
def test_products_share_the_capacity(stops):
    instance = day(stops, "id,capacity,compartments,compartment_unit\nlorry,10,2,5\n")
    assert (instance.loads, instance.products) == (("brown", "green"), (0, 1))
    assert [stop.delivery for stop in instance.stops] == [(0, 2), (3, 0), (0, 0)]
    [kind] = instance.fleet
    assert (kind.space, kind.compartments, kind.compartment_unit) == (10, 2, 5)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("window", "14:00-16:00; 08:00-10:00"),
        ("time_windows", '"08:00-10:00, 14:00-16:00"'),
        ("windows", "08:00-09:30 08:30-10:00 14:00-16:00"),
        ("windows", "\"[('08:00', '10:00'), ('14:00', '16:00')]\""),
        ("windows", "480-600;840-960"),
        ("earliest,latest,earliest2,latest2", "08:00,10:00,14:00,16:00"),
        ("tw_start_1,tw_end_1,TW start 2,TW end 2", "08:00,10:00,14:00,16:00"),
        ("earliest (h),latest (h),earliest_2 (h),latest_2 (h)", "8,10,14,16"),
        ("window,window2", "08:00-10:00,2-4 pm"),
    ],
)
def test_a_stop_has_several_windows(header, cells):
    blank = "," * (1 + header.count(","))
    one, other = day(with_columns(header, f",{cells}", blank), speed=30).stops
    assert (one.windows, other.windows) == (((480, 600), (840, 960)), ((0, INF),))


def test_who_may_serve_a_stop_and_what_it_is_worth():
    stops = with_columns(
        "skills,vehicles,prize,priority,release,service",
        ",Tail Lift; cold,van lorry,12.5,3,09:00,0:05",
        ",,,,,,",
    )
    instance = day(stops, 'id,skills\nvan,"cold, tail lift"\nlorry,\nbike,\n', speed=30)
    one, other = instance.stops
    assert (one.skills, one.vehicles) == ({"tail lift", "cold"}, {"van", "lorry"})
    assert (one.prize, one.priority, one.release, one.service) == (12.5, 3, 540, 5)
    assert [kind.may_serve(one) for kind in instance.fleet] == [True, False, False]
    assert (other.vehicles, other.prize, other.service) == (None, None, 0)
    assert has_note(instance, "unserved=allow")


def test_spaces_part_skills_if_the_fleet_has_them_only_so():
    instance = day(with_columns("skills", ",cold"), "id,skills\nvan,cold lift\n")
    assert instance.fleet[0].may_serve(instance.stops[0])
    assert has_note(instance, "each word")


def test_stops_at_one_address_share_their_setup():
    stops = "id,kind,x,y,setup\nD,depot,0,0,\na,,1,1,5\nb,,2,2,5\nc,,1,1,5\n"
    assert [stop.place for stop in day(stops).stops] == [1, 2, 1]


def test_other_headers_can_be_given_the_new_meanings():
    columns = {"Retour": "pickup", "Ab 2": "earliest2", "Kann": "skills", "Last": "capacity"}
    instance = day(
        with_columns("Retour,Ab 2,Kann", ",3,50,x"), "id,Last,Kann\nv,7,x\n", columns=columns
    )
    [stop], [kind] = instance.stops, instance.fleet
    assert (stop.pickup, stop.windows, kind.capacities, kind.skills) == (
        (3,),
        ((50, INF),),
        (7,),
        {"x"},
    )


@pytest.mark.parametrize(
    ("stops", "fleet", "note"),
    [
        (
            with_columns("weight,volume", ",1,2"),
            "id,capacity_weight\nv,5\n",
            '"volume" limits nothing',
        ),
        (
            with_columns("demand", ",1"),
            "id,capacity,capacity_volume\nv,5,5\n",
            '"capacity_volume" limits',
        ),
        (with_columns("optional", ",yes"), None, '"optional" looks like a rule'),
        (with_columns("demand", ",1"), "id,overtime\nv,5\n", '"overtime" looks like a rule'),
        (with_columns("cost", ",1"), None, "is a rule for depots"),
        (with_columns("skills", ",crane"), None, 'no vehicle has: "crane"'),
        (with_columns("earliest", ",8:00"), "id,speed,max_duration\nv,9,8\n", "look like hours"),
        (with_columns("demand,delivery_zip", ",1,1234"), None, '"delivery_zip"'),
    ],
)
def test_a_doubt_is_named(stops, fleet, note):
    assert has_note(day(stops, fleet), note)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("demand", [",-1"], "row 3: demand is -1"),
        ("demand", [",nan"], "row 3: demand is 'nan'"),
        ("demand,request", ["pickup,1,R"], 'the request "R" has 1 pickups and 0'),
        ("demand,request", ["pickup,1,R", "delivery,2,R"], "row 4: the load differs"),
        ("weight,volume", [",1,2"], '"capacity" could limit'),
        ("demand,quantity", [",1,2"], "hold the same load"),
        ("window", [",soon"], "row 3: window is 'soon'"),
        ("window", [",1-2; 9-5"], "opens at 9, after it closes at 5"),
        ("vehicles", [",vna"], 'Did you mean "van"'),
        ("priority", [",high"], "A higher one is served first"),
        ("prize", [",-3"], "Make it 0 or more"),
        ("demand", ["return,1"], "pickup or backhaul"),
    ],
)
def test_a_wrong_cell_is_refused_with_its_row(header, rows, message):
    with pytest.raises(InputError, match=message):
        day(with_columns(header, *rows), "id,capacity\nvan,5\n")
