"""How much the log holds, and how long the flash lasts. `-s` prints the figures."""

import pytest

from paee.core.boards import board_names, load_board
from paee.image.filesystem import build_image, unpack
from tests.support.unit import on_unit

RATED_ERASES = 100_000  # of a sector of common SPI NOR flash, such as the W25Q64
A_DAY = 1440  # segments, from a wearer who never rests


def test_a_segment_costs_one_erase_and_an_idle_unit_none():
    busy, idle = on_unit("""
        rig = Rig(PARAMS)
        rig.set_up(hour=6)
        before = sum(rig.flash.erases)
        rig.log_quickly(500)
        busy = sum(rig.flash.erases) - before
        written = rig.flash.programmed_bytes
        for _ in range(300):
            rig.wait(60)
        rig.boot()
        report([busy, rig.flash.programmed_bytes - written])
    """)
    assert 450 < busy < 550
    assert idle == 0


def blocks_for_an_update(board):
    return 8 + sum(len(data) // 4096 + 1 for data in unpack(build_image(board)).values())


def test_the_log_leaves_room_for_an_update():
    board = min(board_names(), key=lambda name: load_board(name).blocks)
    free = on_unit(f"""
        rig = Rig(PARAMS, blocks={load_board(board).blocks})
        log = rig.set_up().log
        with open("/ballast", "wb") as file:
            for _ in range(os.statvfs("/")[3] - 266):
                file.write(bytes(BLOCK - 8))
        while log.first_seq == 1:
            log.append(Segment())
        report(os.statvfs("/")[3])
    """)
    assert free >= blocks_for_an_update(board) + 6  # the log's newest file has yet to fill


@pytest.mark.soak
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("board", board_names())
def test_50_busy_days_fit_and_full_flash_lasts_ten_years(board):
    update_blocks = blocks_for_an_update(board)
    script = f"""
        rig = Rig(PARAMS, blocks={load_board(board).blocks})
        files.replace("/firmware", bytes({update_blocks} * BLOCK))
        log = rig.set_up().log
        while log.first_seq == 1:
            rig.log_quickly(454)
        before = list(rig.flash.erases)
        kept = free = log.next_seq
        for _ in range(30):
            rig.log_quickly({A_DAY})
            kept = min(kept, log.next_seq - log.first_seq)
            free = min(free, os.statvfs("/")[3])
        report([kept, free, max(now - then for now, then in zip(rig.flash.erases, before))])
    """
    kept, least_free, most_erases = on_unit(script, heap_kb=96_000)
    years = RATED_ERASES / (most_erases / 30) / 365
    print(f"{board}: {kept} segments; {most_erases / 30:.1f} erases a day, {years:.0f} years")
    assert kept >= 50 * A_DAY
    assert least_free >= update_blocks
    assert years >= 10
