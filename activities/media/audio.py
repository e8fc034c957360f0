"""Any sound, to an MP3, a WAV, a FLAC or an M4A with no tags."""

from pathlib import Path

import av
import numpy as np

from activities.media import appraising, previews
from activities.media.damage import check_decodes
from activities.media.protocol import SKETCH_SAMPLE_RATE, SKETCH_SECONDS, Conversion
from activities.media.recordings import NO_METADATA, Recording, run_ffmpeg, source
from activities.media.sound import in_mono, in_stereo, listen, unbroken
from activities.media.timing import timing_of
from domain.media.media import Format, Measurements, Modality
from domain.media.wholeness import Extent, check_kept

_VORBIS_BLOCK_MS = 64
_ENCODINGS: dict[str, dict[str, object]] = {
    "mp3": {"f": "mp3", "acodec": "libmp3lame", "aq": 2, "id3v2_version": 0},
    "wav": {"f": "wav", "acodec": "pcm_s16le"},
    "flac": {"f": "flac", "acodec": "flac"},
    "m4a": {"f": "ipod", "acodec": "aac", "audio_bitrate": "192k", "movflags": "+faststart"},
}


def convert(recording: Recording, conversion: Conversion) -> Measurements:
    screening = conversion.screening
    timing, limit = timing_of(recording.path, recording.index), screening.max_seconds + 2
    screening.check_length(timing.ms)
    screening.check_sample_rate(recording.first_frame.sample_rate)

    track = unbroken(source(**recording.decoding)[str(recording.index)])
    heard = listen(recording.path, track, t=limit)
    padding_ms = heard.duration_ms - 1000 * recording.stated_seconds
    if recording.codec == "vorbis" and 0 < padding_ms < _VORBIS_BLOCK_MS:  # ffmpeg can leave it on
        track = track.filter("atrim", duration=recording.stated_seconds)
    both, samples = track.filter_multi_output("asplit"), conversion.folder / "samples"
    run_ffmpeg(
        recording.path,
        in_stereo(both[0], heard, recording.channel_names).output(
            str(conversion.clean),
            t=limit,
            **_encoding(recording, screening.format_for(Modality.AUDIO)),
            **NO_METADATA,
        ),
        in_mono(both[1], heard).output(
            str(samples), f="f32le", ac=1, ar=SKETCH_SAMPLE_RATE, t=SKETCH_SECONDS
        ),
    )
    duration_ms = _played_ms(conversion.clean)
    screening.check_length(duration_ms)
    stored = listen(conversion.clean, source().audio)
    check_kept(
        screening,
        Modality.AUDIO,
        sent=Extent(duration_ms=max(timing.ms, heard.duration_ms), level_db=heard.level_db),
        kept=Extent(duration_ms=stored.duration_ms, level_db=stored.level_db),
    )
    check_decodes(recording, timing)

    waveform = np.nan_to_num(np.fromfile(samples, np.float32)).clip(-1, 1)
    loudest = np.abs(waveform).max(initial=1e-9)
    (waveform * (127 / loudest)).round().astype(np.int8).tofile(conversion.sketch)
    if screening.is_previewed:
        previews.of_audio(conversion)
    if screening.formats:
        appraising.of_audio(conversion)
    return Measurements(
        modality=Modality.AUDIO, size_bytes=conversion.clean.stat().st_size, duration_ms=duration_ms
    )


def _encoding(recording: Recording, wanted: Format) -> dict[str, object]:
    """FLAC has 24 bits where the recording has more than 16. Lossy decoders give planar floats."""
    is_deep = recording.first_frame.format.name in ("s32", "s32p", "flt", "dbl")
    depth = {"sample_fmt": "s32" if is_deep else "s16"} if wanted is Format.FLAC else {}
    return _ENCODINGS[wanted.extension] | depth


def _played_ms(clean: Path) -> int:
    """Our own file's header can be believed, and leaves out the encoder's padding."""
    with av.open(
        str(clean), "r", container_options={"format_whitelist": "mp3,wav,mov,flac"}
    ) as container:
        return max(1, (container.duration or 0) // 1000)
