"""Pictograms, drawn with round pens on a square of 24 units."""

from dataclasses import dataclass, replace

import numpy as np
from PIL import Image, ImageDraw

from paee_device.records import icons
from paee_device.records.activities import built_in_name

GRID = 24


@dataclass(frozen=True)
class Drawing:
    """Each stroke is x, y, x, y, ...; each disc or ring is x, y and a radius."""

    strokes: tuple[tuple[float, ...], ...] = ()
    discs: tuple[tuple[float, float, float], ...] = ()
    rings: tuple[tuple[float, float, float], ...] = ()
    solids: tuple[tuple[float, ...], ...] = ()
    pen: float = 2.4
    span: tuple[float, float] = (0, GRID)  # the part of the square's width that it takes

    def draw(self, height_px: int) -> Image.Image:
        scale = height_px / GRID
        image = Image.new("L", (height_px, height_px))
        pen = ImageDraw.Draw(image)

        def disc(x: float, y: float, radius: float, fill: int = 255) -> None:
            pen.circle((x * scale, y * scale), radius * scale, fill)

        for x, y, radius in self.rings:
            disc(x, y, radius + self.pen * 0.4)
            disc(x, y, radius - self.pen * 0.4, fill=0)
        for solid in self.solids:
            pen.polygon([value * scale for value in solid], 255)
        for stroke in self.strokes:
            pen.line([value * scale for value in stroke], 255, round(self.pen * scale))
            for x, y in np.reshape(stroke, (-1, 2)):
                disc(x, y, self.pen / 2)
        for x, y, radius in self.discs:
            disc(x, y, radius)
        return image.crop((round(self.span[0] * scale), 0, round(self.span[1] * scale), height_px))


def _arc(x: float, y: float, radius: float, from_deg: float, to_deg: float) -> tuple[float, ...]:
    angles = np.radians(np.linspace(from_deg, to_deg, 17))
    return tuple(np.column_stack((x + radius * np.cos(angles), y + radius * np.sin(angles))).flat)


_ACTIVITIES = {
    "not_worn": Drawing(((6.5, 17.5, 17.5, 6.5),), rings=((12, 12, 8.5),)),
    "still": Drawing((_arc(12, 21, 7.5, 180, 360), (4.5, 21, 19.5, 21)), rings=((12, 6.5, 3.8),)),
    "lying": Drawing(
        ((2, 6, 2, 19), (2, 16, 22, 16), (22, 19, 22, 12.5, 20, 10.5, 12, 10.5, 12, 16)),
        discs=((7, 11, 2.5),),
        solids=((12, 10.5, 21, 10.5, 22, 16, 12, 16),),
    ),
    "sitting": Drawing(
        ((9.5, 8.5, 9.5, 14.5, 17, 14.5, 17, 22), (9.5, 9, 15, 11), (5, 10, 5, 18.5, 12.5, 18.5)),
        discs=((9.5, 3.6, 2.6),),
    ),
    "standing": Drawing(
        ((7, 14, 8.5, 8.5, 15.5, 8.5, 17, 14), (10.6, 9, 10, 22.3), (13.4, 9, 14, 22.3)),
        discs=((12, 3.3, 2.6),),
        solids=((10, 8.5, 14, 8.5, 14, 15, 10, 15),),
    ),
    "household": Drawing(
        (
            (2, 12, 12, 3, 22, 12),
            (5, 10, 5, 21, 9.5, 21, 9.5, 14.5, 14.5, 14.5, 14.5, 21, 19, 21, 19, 10),
        ),
        pen=2.2,
    ),
    "walking": Drawing(
        (
            (12.3, 8, 11, 14, 14.5, 17.5, 15.5, 22.3),
            (11, 14, 10, 18, 7, 22.3),
            (6.5, 13, 7.8, 9.7, 12.3, 8, 14.5, 11.3, 18, 12.7),
        ),
        discs=((13.3, 3.2, 2.6),),
    ),
    "stairs_up": Drawing(
        ((3, 22, 9, 22, 9, 16.5, 15, 16.5, 15, 11, 21.5, 11), (3, 11, 11, 3), (5, 3, 11, 3, 11, 9)),
        pen=2.2,
    ),
    "stairs_down": Drawing(
        (
            (2.5, 11, 8, 11, 8, 16.5, 14, 16.5, 14, 22, 21, 22),
            (13, 3, 21, 11),
            (21, 5, 21, 11, 15, 11),
        ),
        pen=2.2,
    ),
    "running": Drawing(
        (
            (14, 8, 10.5, 13.5, 15, 17, 13.5, 22.3),
            (10.5, 13.5, 8.5, 17.7, 2.8, 17),
            (5.5, 9.8, 9, 6.8, 14, 8, 16.5, 12, 21, 11.5),
        ),
        discs=((16.5, 3.5, 2.6),),
    ),
    "cycling": Drawing(
        ((19, 11, 16, 10.5, 13.5, 7, 8.5, 11, 12, 14, 12, 18.5),),
        discs=((16.3, 3.4, 2.4),),
        rings=((5, 18, 3.9), (19, 18, 3.9)),
        pen=2.2,
    ),
    "vehicle": Drawing(
        ((3, 20, 3, 12, 6, 5, 18, 5, 21, 12, 21, 20), (3, 11.5, 21, 11.5), (3, 18, 21, 18)),
        discs=((7.3, 14.8, 1.4), (16.7, 14.8, 1.4)),
        pen=2.2,
    ),
    "hiking": Drawing(((2, 20, 9, 6, 13.5, 14.5, 16.5, 10.5, 22, 20, 2, 20),), pen=2.2),
    "rowing": Drawing(
        ((7, 8.5, 9, 16, 14, 13, 18, 16.5), (7.3, 9, 14, 10, 21, 7), (2, 20.5, 22, 20.5)),
        discs=((6, 4, 2.5),),
        pen=2.2,
    ),
    "elliptical": Drawing(
        (
            (10, 8, 9.5, 13.5, 13.5, 16, 13, 19),
            (9.5, 13.5, 6, 18),
            (10, 8.5, 14, 11, 18, 9),
            (18, 5, 20, 22, 3, 22),
        ),
        discs=((10.5, 3.2, 2.5),),
        pen=2.2,
    ),
    "weights": Drawing(
        ((2, 10, 2, 14), (6, 6, 6, 18), (6, 12, 18, 12), (18, 6, 18, 18), (22, 10, 22, 14))
    ),
    "yoga": Drawing(
        (
            (2.5, 15, 7, 13.5, 9.5, 9, 14.5, 9, 17, 13.5, 21.5, 15),
            (12, 9, 12, 16, 5, 20.5, 19, 20.5, 12, 16),
        ),
        discs=((12, 3.8, 2.6),),
        pen=2.2,
    ),
    "dancing": Drawing(
        ((9, 18, 9, 5, 20, 3, 20, 16), (9, 9, 20, 7)),
        ((6.5, 18.5, 3.4), (17.5, 16.5, 3.4)),
        pen=2.2,
    ),
    "gardening": Drawing(
        ((12, 21, 12, 13, 17, 7), (12, 15, 7, 10), (5, 21.5, 19, 21.5)),
        solids=(
            (12, 13, 13, 6, 17, 3, 22, 2.5, 21.5, 8, 18, 12),
            (12, 15, 6, 15, 2.5, 11, 2, 6.5, 7, 7, 11, 10),
        ),
        pen=2.2,
    ),
    "racket_sports": Drawing(((10, 14, 3, 21),), ((19.5, 20, 2.3),), ((14.5, 9, 6.5),)),
    "ball_games": Drawing(
        ((3, 12, 21, 12), (12, 3, 12, 21), _arc(0, 12, 8.3, -46, 46), _arc(24, 12, 8.3, 134, 226)),
        rings=((12, 12, 9.5),),
        pen=1.7,
    ),
    "other": Drawing(((12, 3, 12, 21), (4.2, 7.5, 19.8, 16.5), (4.2, 16.5, 19.8, 7.5))),
}

_WARNING = Drawing(
    ((12, 3, 22, 20.5, 2, 20.5, 12, 3), (12, 10, 12, 13.5)), ((12, 17, 1.3),), pen=2.1
)

DRAWINGS = {
    **{icon: _ACTIVITIES[built_in_name(each)] for each, icon in enumerate(icons.ACTIVITIES)},
    icons.CUSTOM_ACTIVITY: _ACTIVITIES["other"],
    icons.AUTOMATIC: Drawing(((1.5, 12.5, 6, 12.5, 9, 4, 15, 20, 18, 12.5, 22.5, 12.5),)),
    icons.WARNING: _WARNING,
    icons.LEFT: Drawing(((15, 5, 8, 12, 15, 19),), pen=2.8),
    icons.RIGHT: Drawing(((9, 5, 16, 12, 9, 19),), pen=2.8),
    icons.UP: Drawing(((5, 15, 12, 8, 19, 15),), pen=2.8),
    icons.DOWN: Drawing(((5, 9, 12, 16, 19, 9),), pen=2.8),
    icons.TICK: Drawing(((4, 13, 9.5, 18.5, 20, 6.5),), pen=2.8),
    icons.SMALL_WARNING: replace(_WARNING, pen=2.3),
    icons.BLUETOOTH: Drawing(
        ((7, 8, 17, 16.5, 12, 21, 12, 3, 17, 7.5, 7, 16),), pen=2, span=(5, 19)
    ),
    icons.CHARGING: Drawing(
        solids=((14.5, 2, 6, 13.5, 11, 13.5, 9.5, 22, 18, 10, 13, 10),), span=(5, 19)
    ),
    icons.HEART: Drawing(
        discs=((8, 9.5, 4.8), (16, 9.5, 4.8)),
        solids=((4.4, 12.7, 12, 8, 19.6, 12.7, 12, 20.5),),
        span=(2, 22),
    ),
    icons.LOCK: Drawing(
        ((8.5, 12, *_arc(12, 8, 3.5, 180, 360), 15.5, 12), (6, 12, 18, 12, 18, 20, 6, 20, 6, 12)),
        solids=((6, 12, 18, 12, 18, 20, 6, 20),),
        pen=2,
        span=(4, 20),
    ),
    icons.STEPS: Drawing(
        ((7, 6, 7.5, 10.5), (17, 9, 16.5, 13.5)),
        discs=((8, 17, 2.4), (16, 20, 2.4)),
        pen=6,
        span=(3, 21),
    ),
    icons.DISC: Drawing(discs=((12, 12, 12),)),
    icons.CORNERS[0]: Drawing(discs=((24, 24, 24),)),
    icons.CORNERS[1]: Drawing(discs=((0, 24, 24),)),
    icons.CORNERS[2]: Drawing(discs=((24, 0, 24),)),
    icons.CORNERS[3]: Drawing(discs=((0, 0, 24),)),
}
