"""The log and the daily totals: damage, full flash, failing flash and age."""

from tests.support.unit import on_unit

DAMAGE = """
    rig = Rig(PARAMS)
    unit = rig.set_up()
    rig.log_quickly(10)
    path = "/data/log2-%08x/000000.2" % unit.log.id
    sound = files.read(path)
"""


def test_damage_to_any_byte_of_a_record_costs_that_record_alone():
    on_unit(
        DAMAGE
        + """
    for at in range(4 * SIZE, 5 * SIZE):
        files.replace(path, sound[:at] + bytes([sound[at] ^ 0x10]) + sound[at + 1 :])
        unit = rig.boot()
        assert [segment.seq for segment in rig.segments()] == [1, 2, 3, 4, 6, 7, 8, 9, 10]
        assert unit.day_totals().duration_ms() == 9 * 60_000
    """
    )


def test_a_record_in_the_wrong_place_is_not_taken():
    assert on_unit(
        DAMAGE
        + """
    files.replace(path, sound[:SIZE] + sound[:SIZE] + sound[2 * SIZE :])
    report([segment.seq for segment in rig.segments()])
    """
    ) == [1, 3, 4, 5, 6, 7, 8, 9, 10]


def test_a_last_record_that_is_cut_short_keeps_its_number():
    assert on_unit(
        DAMAGE
        + """
    files.replace(path, sound[:-7])
    rig.boot()
    rig.log_quickly(2)
    report([segment.seq for segment in rig.segments()])
    """
    ) == [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12]


def test_a_missing_file_and_stray_files_hide_no_other_segment():
    on_unit(
        DAMAGE
        + """
    rig.log_quickly(990)
    os.remove(path[:-3] + "1.2")
    files.replace(path[:-8] + "notes.txt", b"x")
    files.replace("/data/log1-notes", b"x")
    unit = rig.boot()
    assert [s.seq for s in rig.segments()] == list(range(1, 455)) + list(range(909, 1001))
    assert unit.status.faults == 0
    """
    )


def test_a_damaged_daily_total_costs_that_day_alone():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up()
        for _ in range(3):  # these days share a file
            rig.log_quickly(1)
            for _ in range(32):
                rig.wait(DAY_S)
        path = "/data/days/%02d" % (unit.day_totals().day % 32)
        sound = files.read(path)
        assert sound.count(b"PDAY") == 3
        for at in range(len(sound) // 3, len(sound) // 3 * 2):
            files.replace(path, sound[:at] + bytes([sound[at] ^ 0x10]) + sound[at + 1 :])
            assert [len(unit.day_totals(ago).rows) for ago in (96, 64, 32)] == [1, 0, 1]
    """)


def test_today_is_rebuilt_from_the_log_whichever_file_of_totals_is_damaged():
    on_unit("""
        rig = Rig(PARAMS)
        today = rig.set_up().day_totals().day
        rig.log_quickly(300)
        for name in "%02d" % (today % 32), "resume":
            assert files.exists("/data/days/" + name)
            files.replace("/data/days/" + name, b"?")
            assert rig.boot().day_totals().duration_ms() == 300 * 60_000
    """)


def test_on_full_flash_only_the_oldest_segments_go_and_their_days_keep_their_totals():
    first_seq, days = on_unit("""
        rig = Rig(PARAMS, blocks=56)
        unit = rig.set_up(hour=6)
        rig.log_quickly(4 * 1440)
        unit = rig.boot()
        assert unit.status.faults == 0
        assert [s.seq for s in rig.segments()] == list(range(unit.log.first_seq, 5761))
        unit.set_settings(unit.settings.changed(goal_kcal=500))
        report([unit.log.first_seq, [unit.day_totals(ago).duration_ms() for ago in (1, 2, 3, 4)]])
    """)
    assert 1440 < first_seq < 5760 - 1000
    assert days == [86_400_000] * 4


def test_logging_goes_on_when_another_file_has_taken_all_the_room():
    on_unit("""
        rig = Rig(PARAMS, blocks=40)
        unit = rig.set_up()
        rig.log_quickly(1300)
        rig.fill_flash()
        unit.set_settings(unit.settings.changed(goal_kcal=500))
        rig.log_quickly(500)
        assert unit.status.faults == 0 and unit.log.first_seq > 1
        assert [s.seq for s in rig.segments()] == list(range(unit.log.first_seq, 1801))
    """)


def test_failing_flash_is_shown_and_the_loss_is_marked_as_a_gap():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up()
        rig.wear(WALKING, 124)
        rig.flash.is_broken = True
        rig.wear(WALKING, 124)
        assert unit.status.faults == FAULT_STORAGE
        rig.flash.is_broken = False
        rig.wear(WALKING, 124)
        unit.flush()
        assert unit.status.faults == 0
        assert [segment.flags for segment in rig.segments()][:4] == [0, 0, FLAG_GAP, 0]
        assert_days_match_log(unit, rig.segments())
    """)


def test_a_unit_boots_and_measures_on_flash_that_takes_no_write():
    on_unit("""
        rig = Rig(PARAMS)
        rig.set_up()
        rig.log_quickly(200, SITTING, 600)
        rig.flash.is_broken = True
        rig.chip.ahead_ms = None
        unit = rig.boot()
        rig.wear(WALKING, 100)
        rig.set_time()
        rig.wear(WALKING, 100)
        assert unit.status.faults == FAULT_STORAGE and unit.recorder.meter.running().paee_cal > 0
    """)


def test_more_than_a_year_of_daily_totals_is_kept():
    assert on_unit("""
        rig = Rig(PARAMS, blocks=64)
        unit = rig.set_up()
        for day in range(560):
            rig.log_quickly(1, WALKING, day + 1)
            rig.wait(DAY_S - day - 1)
        unit = rig.boot()
        report([unit.day_totals(ago).duration_ms() // 1000 for ago in range(1, 501)])
    """) == list(range(560, 60, -1))
