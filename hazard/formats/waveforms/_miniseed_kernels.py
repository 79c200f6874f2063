"""Finding and unpacking miniSEED records (SEED manual 2.4; FDSN miniSEED 3).

Every record is judged alone, so one that is damaged costs no other. That is one reason not to
call ObsPy's reader. The other is speed: see `decoding` in benchmarks/detection.py.
"""

from typing import Any, no_type_check

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from hazard._jit import kernel

RECORD = np.dtype(
    [
        ("offset", "i8"),
        ("size", "i8"),
        ("data_offset", "i8"),
        ("name_offset", "i8"),
        ("name_size", "i8"),
        ("name_hash", "i8"),
        ("start_ns", "i8"),
        ("rate_hz", "f8"),
        ("count", "i8"),
        ("encoding", "i8"),
        ("big_endian", "i8"),
        ("version", "i8"),
    ]
)
SMALLEST_RECORD = 40
LARGEST_RECORD = 2**20
INT16, INT32, FLOAT32, FLOAT64, STEIM1, STEIM2 = 1, 3, 4, 5, 10, 11


def _crc32c_table() -> NDArray:
    table = np.arange(256)
    for _ in range(8):
        table = (table >> 1) ^ (0x82F63B78 * (table & 1))
    return table


_CRC32C = _crc32c_table()

_FRAME_BYTES, _FRAME_WORDS = 64, 16
# How many differences a Steim word holds, and the bits of each, by its code and its top two bits.
_ILLEGAL = -1
_STEIM1_PACKINGS = np.array([[(0, 1)] * 4, [(4, 8)] * 4, [(2, 16)] * 4, [(1, 32)] * 4])
_STEIM2_PACKINGS = np.array(
    [
        [(0, 1)] * 4,
        [(4, 8)] * 4,
        [(_ILLEGAL, 1), (1, 30), (2, 15), (3, 10)],
        [(5, 6), (6, 5), (7, 4), (_ILLEGAL, 1)],
    ]
)
_SPREAD = 8  # a vector of differences; a word holds up to seven


@kernel
def find_records(data: NDArray, stop: int, records: NDArray) -> tuple[int, int]:
    """Fill `records` with the whole records that start before `stop`.

    Returns their number, and the offset at which the search would go on.
    """
    record_count, at, is_read = 0, 0, False
    while at < stop:
        record, following = records[record_count], records[record_count + 1]
        if not (is_read or _header(data, at, record)) or at + record["size"] > len(data):
            at, is_read = at + 1, False
            continue
        end = at + record["size"]
        resume, is_read = end, _header(data, end, following)
        if end < len(data) and not is_read:
            for inner in range(at + SMALLEST_RECORD, end):  # was this record cut short?
                if _header(data, inner, following):
                    resume = inner
                    break
        if resume == end:
            record_count += 1
        at = resume
    return record_count, at


@kernel
def unpack_records(data: NDArray, records: NDArray, words: NDArray, sound: NDArray) -> None:
    """Put the records' samples end to end in 32-bit `words`, and mark the `sound` records."""
    at = 0
    differences = np.empty(records["count"].max() + _SPREAD, np.int32)
    for index in range(len(records)):
        record = records[index]
        encoding, big = record["encoding"], record["big_endian"] != 0
        whole = data[record["offset"] : record["offset"] + record["size"]]
        payload = whole[record["data_offset"] :]
        out = words[at : at + record["count"] * (2 if encoding == FLOAT64 else 1)]
        at += len(out)
        if record["version"] == 3 and _checksum(whole) != _unsigned(whole, 28, 4, False):
            sound[index] = False
        elif encoding in (STEIM1, STEIM2):
            sound[index] = _steim(payload, encoding, big, differences, out)
        else:
            sound[index] = _plain(payload, encoding, big, out)


@kernel
def mark_tears(records: NDArray, sound: NDArray, tear_samples: float, tears: NDArray) -> None:
    """Mark the records that do not follow on from the last one marked, in time, rate and health."""
    head, since_head = 0, 0
    for index in range(len(records)):
        rate_hz = records[index]["rate_hz"]
        due = (records[index]["start_ns"] - records[head]["start_ns"]) * rate_hz / 1e9
        alike = rate_hz == records[head]["rate_hz"] and sound[index] == sound[head]
        tears[index] = index == 0 or not alike or abs(due - since_head) > tear_samples
        if tears[index]:
            head, since_head = index, 0
        since_head += records[index]["count"]


@kernel
def _unsigned(data: NDArray, at: int, width: int, big: bool) -> int:
    """Both orders are put together, so that each is compiled to one load."""
    forwards, backwards = 0, 0
    for byte in range(width):
        value = int(np.int64(data[np.uint64(at + byte)]))
        forwards, backwards = forwards << 8 | value, backwards | value << 8 * byte
    return forwards if big else backwards


@kernel
def _signed(value: int, bits: int) -> int:
    """The lowest bits of a value, as a two's complement number."""
    return value << (64 - bits) >> (64 - bits)


@kernel
def _header(data: NDArray, at: int, record: NDArray) -> bool:
    if at + SMALLEST_RECORD > len(data):
        return False
    if data[at] == ord("M") and data[at + 1] == ord("S") and data[at + 2] == 3:
        valid = _header_3(data[at:], record)
    else:
        valid = _opens_record_2(data, at) and _header_2(data[at:], record)
    if not valid:
        return False
    record["offset"] = at
    name_hash = 0
    for byte in data[at + record["name_offset"] :][: record["name_size"]]:
        name_hash = (name_hash ^ byte) * 1099511628211
    record["name_hash"] = name_hash
    return True


@kernel
def _opens_record_2(data: NDArray, at: int) -> bool:
    if at + 48 > len(data) or data[at + 6] not in (ord("D"), ord("R"), ord("Q"), ord("M")):
        return False
    for byte in data[at : at + 6]:
        if not (ord("0") <= byte <= ord("9") or byte in (0, ord(" "))):
            return False
    return data[at + 7] in (0, ord(" "))


@kernel
def _header_2(data: NDArray, record: NDArray) -> bool:
    big = 1900 <= _unsigned(data, 20, 2, True) <= 2100 and _unsigned(data, 22, 2, True) <= 366
    year, day = _unsigned(data, 20, 2, big), _unsigned(data, 22, 2, big)
    if not _set_start(record, year, day, data[24:27], _unsigned(data, 28, 2, big) * 100_000):
        return False
    if not data[36] & 2:  # the header's time correction has not been applied yet
        record["start_ns"] += _signed(_unsigned(data, 40, 4, big), 32) * 100_000
    factor = _signed(_unsigned(data, 32, 2, big), 16)
    multiplier = _signed(_unsigned(data, 34, 2, big), 16)
    rate_hz = float(factor) if factor >= 0 else -1 / factor
    record["rate_hz"] = rate_hz * max(multiplier, 1) / max(-multiplier, 1)
    record["count"] = _unsigned(data, 30, 2, big)
    record["data_offset"] = _unsigned(data, 44, 2, big)
    record["name_offset"], record["name_size"], record["version"], record["size"] = 8, 12, 2, 0
    previous, blockette = 47, _unsigned(data, 46, 2, big)
    while previous < blockette <= len(data) - 8:
        kind = _unsigned(data, blockette, 2, big)
        if kind == 1000 and 7 <= data[blockette + 6] <= 20:
            record["encoding"], record["big_endian"] = data[blockette + 4], data[blockette + 5]
            record["size"] = 1 << np.int64(data[blockette + 6])
        elif kind == 1001:
            record["start_ns"] += _signed(_unsigned(data, blockette + 5, 1, big), 8) * 1000
        elif kind == 100:
            record["rate_hz"] = np.uint32(_unsigned(data, blockette + 4, 4, big)).view(np.float32)
        previous, blockette = blockette, _unsigned(data, blockette + 2, 2, big)
    return bool(record["size"] > 0)


@kernel
def _header_3(data: NDArray, record: NDArray) -> bool:
    year, day = _unsigned(data, 8, 2, False), _unsigned(data, 10, 2, False)
    rate_or_period = np.int64(_unsigned(data, 16, 8, False)).view(np.float64)
    record["rate_hz"] = rate_or_period if rate_or_period >= 0 else -1 / rate_or_period
    record["count"] = _unsigned(data, 24, 4, False)
    record["encoding"], record["big_endian"] = data[15], data[15] in (STEIM1, STEIM2)
    record["name_offset"], record["name_size"], record["version"] = 40, data[33], 3
    record["data_offset"] = 40 + record["name_size"] + _unsigned(data, 34, 2, False)
    record["size"] = record["data_offset"] + _unsigned(data, 36, 4, False)
    dated = _set_start(record, year, day, data[12:15], _unsigned(data, 4, 4, False))
    fits = record["size"] <= LARGEST_RECORD and record["count"] <= 2 * record["size"]
    return dated and bool(fits)


@kernel
def _set_start(record: NDArray, year: int, day: int, clock: NDArray, fraction_ns: int) -> bool:
    hour, minute, second = np.int64(clock[0]), np.int64(clock[1]), np.int64(clock[2])
    leap_days = (year - 1) // 4 - (year - 1) // 100 + (year - 1) // 400 - 477
    days = 365 * (year - 1970) + leap_days + day - 1
    record["start_ns"] = (((days * 24 + hour) * 60 + minute) * 60 + second) * 10**9 + fraction_ns
    is_time = bool(hour < 24 and minute < 60 and second <= 60)
    return is_time and 1900 <= year <= 2100 and 1 <= day <= 366


@kernel
def _checksum(record: NDArray) -> int:
    """CRC-32C of a miniSEED 3 record, in which the checksum's own bytes count as zeros."""
    remainder = 0xFFFFFFFF
    for at in range(len(record)):
        byte = 0 if 28 <= at < 32 else np.int64(record[at])
        remainder = _CRC32C[(remainder ^ byte) & 0xFF] ^ (remainder >> 8)
    return remainder ^ 0xFFFFFFFF


@kernel
def _plain(payload: NDArray, encoding: int, big: bool, out: NDArray) -> bool:
    width = 2 if encoding == INT16 else 4
    if len(out) * width > len(payload):
        return False
    if encoding == INT16:
        for index in range(len(out)):
            out[index] = np.int16(_unsigned(payload, 2 * index, 2, big))
    elif encoding == FLOAT64 and big:
        for index in range(len(out)):
            out[index ^ 1] = _unsigned(payload, 4 * index, 4, True)
    else:
        for index in range(len(out)):
            out[index] = _unsigned(payload, 4 * index, 4, big)
    return True


@kernel
def _steim(payload: NDArray, encoding: int, big: bool, differences: NDArray, out: NDArray) -> bool:
    packings = _STEIM1_PACKINGS if encoding == STEIM1 else _STEIM2_PACKINGS
    if not _steim_differences(payload, packings, big, len(out), differences):
        return False
    sample = out[0] = _signed(_unsigned(payload, 4, 4, big), 32)
    for index in range(1, len(out)):
        sample += differences[np.uint64(index)]
        out[np.uint64(index)] = sample
    last = _signed(_unsigned(payload, 8, 4, big), 32)
    return last in (np.int64(out[-1]), np.int64(0))  # some recorders leave the check at zero


@kernel
def _steim_differences(
    payload: NDArray, packings: NDArray, big: bool, wanted: int, out: NDArray
) -> bool:
    """Whether the frames hold so many differences, in legal words.

    Every word is unpacked as if it were full, and the next overwrites the excess: a branch on its
    packing would be mispredicted half of the time.
    """
    filled = 0
    for frame in range(0, len(payload) - _FRAME_BYTES + 1, _FRAME_BYTES):
        codes = _unsigned(payload, frame, 4, big)
        for slot in range(3 if frame == 0 else 1, _FRAME_WORDS):
            word = _unsigned(payload, frame + 4 * slot, 4, big)
            code, subcode = codes >> (30 - 2 * slot) & 3, word >> 30 & 3
            count, bits = packings[code, subcode, 0], packings[code, subcode, 1]
            if count == _ILLEGAL:
                return False
            if not big and bits in (8, 16):  # these lie in the order of memory
                is_bytes = bits == 8
                word = _unsigned(payload, frame + 4 * slot, 4, is_bytes)
                word = word if is_bytes else word << 16 | word >> 16
            _spread(word << (32 - count * bits), bits, out, filled)
            filled += count
            if filled >= wanted:
                return True
    return False


@intrinsic
@no_type_check
def _spread(_typing: Any, _word: Any, _bits: Any, out: Any, _at: Any) -> Any:
    """Store from ``out[at]`` on the signed fields of a 32-bit word, the uppermost first.

    It is two vector shifts, which the compiler does not find in a loop so short.
    """

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        word, bits, array, at = values
        field = ir.IntType(32)
        vector = ir.VectorType(field, _SPREAD)

        def repeated(value: Any) -> Any:
            first = builder.insert_element(vector(None), builder.trunc(value, field), field(0))
            return builder.shuffle_vector(first, first, vector(None))

        widths, largest_shift = repeated(bits), vector([31] * _SPREAD)
        left = builder.and_(builder.mul(widths, vector(list(range(_SPREAD)))), largest_shift)
        right = builder.and_(builder.sub(vector(None), widths), largest_shift)
        fields = builder.ashr(builder.shl(repeated(word), left), right)
        address = builder.gep(context.make_array(out)(context, builder, array).data, [at])
        builder.store(fields, builder.bitcast(address, vector.as_pointer()), align=4)

    return types.none(types.int64, types.int64, out, types.int64), generate
