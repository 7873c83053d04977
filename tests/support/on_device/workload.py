"""Plays a workload (see tests/support/workload.py) through the meter, on any Python."""

import json
from array import array

from paee_device.meter.meter import Meter
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.recogniser import Recogniser


def _read(folder, name):
    with open(folder + "/" + name, "rb") as file:
        return file.read()


class Workload:
    def __init__(self, folder):
        plan = json.loads(_read(folder, "plan.json"))
        self.start_s = plan["start_s"]
        self.params = ParameterSet.decode(_read(folder, "params.bin"))
        self.profile = Profile.decode(_read(folder, "profile.bin"))
        self.recogniser = _read(folder, "recogniser.bin")
        self.drains = []
        with open(folder + "/samples.bin", "rb") as file:
            for drain in plan["drains"]:
                self.drains.append([array("h", file.read(6 * drain[0]))] + drain)

    def new_meter(self, on_segment):
        meter = Meter(on_segment)
        meter.calibrate(self.params, self.profile)
        meter.recognise_with(Recogniser.decode(self.recogniser))
        meter.set_time(self.start_s, 0, 0, True)
        return meter

    def play(self, meter, is_shown=True):
        for samples, count, duration_ms, hole_ms, choice, speed_cm_s, hr_bpm in self.drains:
            if hole_ms:
                meter.skip(hole_ms)
            meter.choose(choice)
            meter.speed_cm_s = speed_cm_s
            meter.hr_bpm = hr_bpm
            meter.feed(samples, count, duration_ms)
            if is_shown:
                meter.running()
        meter.flush()


def play_in_the_dark(folder, plays):
    """With the screen off, as for nearly all of a day, nothing asks for the open segment."""
    workload = Workload(folder)
    meter = workload.new_meter(lambda segment: None)
    for _ in range(plays):
        workload.play(meter, False)
