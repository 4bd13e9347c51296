"""miniSEED 2 and 3, decoded by pymseed a block of whole records at a time."""

from collections.abc import Callable, Iterator
from typing import BinaryIO

from aftershock.base import text
from aftershock.data.waveforms.kinds import MSEED_RECORD
from aftershock.data.waveforms.maxima import Segment, station_id

_BLOCK = 1 << 20
_LONGEST_RECORD = 10 << 20
_LONGEST_HEADER = 256
_SHORTEST_RECORD = 40


def read_mseed(stream: BinaryIO, wanted: Callable[[str], bool], note: Callable[[str], None]) -> Iterator[Segment]:
    """The samples of the `wanted` channels. Damaged records are passed over, and `note` is told."""
    rest, damaged, stray = b"", 0, 0
    while True:
        fresh = stream.read(_BLOCK)
        block = rest + fresh
        records, used = _records(block, last=not fresh)
        rest, stray = block[used:], stray + used - sum(map(len, records))
        segments, lost = _sound(records, wanted)
        damaged += lost
        yield from segments
        if not fresh:
            break
    if damaged:
        note(f"{text.plural(damaged, 'damaged record')} could not be decoded. Copy the file again.")
    if stray:
        note(f"{text.plural(stray, 'byte')} that are not miniSEED data were passed over.")
    if rest:
        note("the file is cut off inside its last record. Copy it again, unless it is still being written.")


def _records(block: bytes, last: bool) -> tuple[list[bytes], int]:
    """The whole records in the block, and how many bytes have been dealt with."""
    from pymseed.clib import clibmseed, ffi

    buffer, version = ffi.from_buffer(block), ffi.new("uint8_t *")
    records, at, size = [], 0, len(block)
    while size - at >= (_SHORTEST_RECORD if last else _LONGEST_HEADER):
        length = clibmseed.ms3_detect(buffer + at, size - at, version)
        if _SHORTEST_RECORD <= length <= size - at:
            records.append(block[at : at + length])
            at += length
            continue
        following = MSEED_RECORD.search(block, at + 1)
        if 0 <= length <= _LONGEST_RECORD and not (last and following) and (length or size - at < _BLOCK):
            break  # the rest of this record is yet to come
        at = following.start() if following else size if last else max(at + 1, size - _LONGEST_HEADER)
    return records, at


def _sound(records: list[bytes], wanted: Callable[[str], bool]) -> tuple[list[Segment], int]:
    """The segments of the records that can be decoded, and the number of those that cannot."""
    if not records:
        return [], 0
    if (segments := _decode(b"".join(records), wanted)) is not None:
        return segments, 0
    if len(records) == 1:
        return [], 1
    half = len(records) // 2
    (early, lost_early), (late, lost_late) = _sound(records[:half], wanted), _sound(records[half:], wanted)
    return early + late, lost_early + lost_late


def _decode(block: bytes, wanted: Callable[[str], bool]) -> list[Segment] | None:
    """None if any record is damaged. The library only warns of a failed Steim check, but the samples are wrong."""
    import pymseed

    try:
        with pymseed.MS3TraceList.from_buffer(block, unpack_data=True) as traces:
            if any("integrity" in message for message in pymseed.get_error_messages()):
                return None
            return [
                Segment(name, part.starttime // 1000, part.samprate, part.take_np_datasamples())
                for trace in traces
                if wanted(name := _name(trace.sourceid))
                for part in trace
                if part.sampletype in ("i", "f", "d") and part.samprate > 0
            ]
    except (pymseed.PymseedError, UnicodeDecodeError):
        return None


def _name(source: str) -> str:
    """`FDSN:CI_CCC__H_H_Z` is `CI.CCC..HHZ`."""
    codes = [*source.removeprefix("FDSN:").split("_"), "", "", ""]
    return station_id(*codes[:3], "".join(codes[3:]))
