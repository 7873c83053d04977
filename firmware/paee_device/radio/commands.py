"""What the commands of a trusted host do to the device. docs/maker/ble.md lists them."""

from paee_device.records import messages
from paee_device.records.messages import unpack
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings
from paee_device.records.status import WORKOUT_PAUSED, WORKOUT_RUNNING, StatusReport
from paee_device.storage import files
from paee_device.system import crashlog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device


def execute(device: "Device", kind: int, body: bytes, version: int) -> "bytes | None":
    """Return the answer, for a host that reads this version. ValueError refuses the command."""
    if kind == messages.SET_TIME:
        device.set_time(*messages.decode_time(body))
    elif kind == messages.PROFILE:
        if body:
            device.set_profile(Profile.decode(body))
        return device.profile.encode() if device.profile else None
    elif kind == messages.SETTINGS:
        if body:
            _set_settings(device, Settings.decode(body), version)
        return device.settings.encode(version)
    elif kind == messages.CHOOSE:
        activity, flags = unpack("BB", body + b"\0" if len(body) == 1 else body)
        device.choose(activity, is_trusted=bool(flags & messages.CHOICE_TRUSTED))
    elif kind == messages.WORKOUT:
        _control_workout(device, *unpack("BB", body))
    elif kind == messages.DAY:
        return device.day_totals(*unpack("<H", body)).encode()
    elif kind == messages.DAYS:
        return device.journal.days.group(unpack("B", body)[0] % messages.DAY_GROUPS)
    elif kind == messages.PARAMS:
        params = device.calibration.find_params(*unpack("<I", body)) if body else device.params
        return params.encode(version) if params else None
    elif kind == messages.UPDATE:
        return device.update.handle(body)
    elif kind == messages.STATUS and not body:
        return _status(device).encode(version)
    elif kind == messages.FLUSH and not body:
        device.flush()
    elif kind == messages.CRASH_LOG and not body:
        return files.read(crashlog.PATH)
    else:
        raise ValueError("no such command")
    return None


def _set_settings(device: "Device", settings: Settings, version: int) -> None:
    if version == 1:  # such a host does not know of this setting
        settings = settings.changed(battery_saver=device.settings.battery_saver)
    device.set_settings(settings)


def _control_workout(device: "Device", action: int, activity: int) -> None:
    if action == messages.WORKOUT_START:
        device.start_workout(activity)
    elif action in (messages.WORKOUT_PAUSE, messages.WORKOUT_RESUME):
        device.pause_workout(action == messages.WORKOUT_PAUSE)
    elif action == messages.WORKOUT_STOP:
        device.stop_workout()
    else:
        raise ValueError("no such action")


def _status(device: "Device") -> StatusReport:
    report, status, today = StatusReport(), device.status, device.day_totals()
    report.log_id = device.log.id
    report.first_seq = device.log.first_seq
    report.next_seq = device.log.next_seq
    report.params_id = device.params.id if device.params else 0
    report.faults = status.faults
    report.choice = device.choice.activity
    report.battery_percent = status.battery_percent
    report.charging = status.charging
    report.strap_connected = status.strap_connected
    report.utc_s = device.clock.utc_s()
    report.utc_offset_min = device.clock.utc_offset_min
    report.today_cal = today.paee_cal()
    report.today_steps = today.steps
    workout = device.workout
    if workout.is_active:
        report.workout_state = WORKOUT_PAUSED if workout.is_paused else WORKOUT_RUNNING
        report.workout_activity = workout.activity
        report.workout_ms, report.workout_cal = workout.progress(device.recorder.running())
    return report
