"""Any video's frames, as upright and progressive ones in 8-bit BT.709."""

from typing import Any

import av

from activities.media.colour import HLG, PAPER_WHITE_NITS, PQ
from activities.media.recordings import Recording

_HDR_TRANSFERS = {PQ: "smpte2084", HLG: "arib-std-b67"}
_WIDE_GAMUTS = {9: "bt2020", 12: "smpte432"}
_BT709 = {"color_primaries": "bt709", "color_trc": "bt709", "colorspace": "bt709"}


def displayed_size(recording: Recording) -> tuple[int, int]:
    frame: av.VideoFrame = recording.first_frame
    width, height = round(frame.width * recording.pixel_aspect), frame.height
    return (height, width) if _is_sideways(recording) else (width, height)


def standard(stream: Any, recording: Recording, width: int, height: int) -> Any:
    stream = _progressive(stream, recording).filter("setpts", "PTS-STARTPTS")
    if transfer := _HDR_TRANSFERS.get(recording.first_frame.color_trc):
        stream = (
            stream.filter("setparams", color_primaries="bt2020", colorspace="bt2020nc")
            .filter("scale", width, height)
            .filter(
                "zscale",
                tin=transfer,
                min="bt2020nc",
                pin="bt2020",
                t="linear",
                npl=PAPER_WHITE_NITS,
            )
            .filter("format", "gbrpf32le")
            .filter("zscale", p="bt709")
            .filter("tonemap", "mobius", desat=0)
            .filter("zscale", t="bt709", m="bt709", r="tv")
        )
    else:
        stream = stream.filter("scale", width, height, out_color_matrix="bt709", out_range="tv")
        if primaries := _WIDE_GAMUTS.get(recording.first_frame.color_primaries):
            coding = {"tin": "bt709", "t": "bt709", "min": "bt709", "m": "bt709"}
            stream = stream.filter("zscale", pin=primaries, p="bt709", **coding)
    return (
        stream.filter("format", "yuv420p")
        .filter("setsar", 1)
        .filter("sidedata", mode="delete")  # captions, HDR data and the like
        .filter("setparams", range="tv", **_BT709)
    )


def _progressive(stream: Any, recording: Recording) -> Any:
    """ffmpeg applies the rotation matrix before any filter, which can turn lines into columns."""
    if not recording.has_fields:
        return stream
    if _is_sideways(recording):
        return stream.filter("transpose").filter("bwdif", "send_frame").filter("transpose")
    return stream.filter("bwdif", "send_frame")


def _is_sideways(recording: Recording) -> bool:
    return bool(round(recording.first_frame.rotation / 90) % 2)
