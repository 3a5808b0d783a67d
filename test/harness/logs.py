# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes a conversation as people and programs save it, and reads back what the reader of logs made of it."""

import atexit
import base64
import functools
import html
import json
import os
import subprocess
import tempfile
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import NamedTuple

ZONE = timezone(timedelta(hours=8))


class Message(NamedTuple):
    time: datetime
    inbound: bool
    data: bytes
    peer: str = None

    def pick(self, received, sent):
        return received if self.inbound else sent

    @property
    def clock(self):
        return f"{self.time:%H:%M:%S.%f}"[:-3]

    @property
    def stamp(self):
        return f"{self.time:%Y-%m-%d} {self.clock}"

    @property
    def hex(self):
        return self.data.hex(" ").upper()


def wrapped(text, width):
    return "".join(text[start:start + width] + "\r\n" for start in range(0, len(text), width))


def dump(data, row):
    """`row` makes a line of an offset, 16 bytes and their text."""
    rows = [(start, data[start:start + 16]) for start in range(0, len(data), 16)]
    return "".join(row(start, part, "".join(chr(byte) if 32 <= byte < 127 else "." for byte in part)) + "\r\n"
                   for start, part in rows)


# Each makes the text of a message m, and those of tools also take its payload p.
BARE = {
    "spaced": lambda m: m.hex + "\r\n",
    "unspaced": lambda m: m.data.hex() + "\r\n\r\n",
    "dashes": lambda m: m.data.hex("-") + "\r\n",
    "colons": lambda m: m.data.hex(":") + "\r\n",
    "array": lambda m: "uint8_t frame[] = {\r\n" + wrapped("".join(f"0x{b:02x}, " for b in m.data), 72) + "};\r\n",
    "escapes": lambda m: "".join(f"\\x{byte:02x}" for byte in m.data) + "\r\n",
    "chat": lambda m: f"第 2 条报文（定时报）\r\n{m.pick('接收', '发送')}：{m.hex.replace(' ', '，')}\r\n",
    "comments": lambda m: f"# Frame 12, 2024-05-20\r\n{m.hex}  // as of 20 May\r\n",
    "wrapped": lambda m: wrapped(m.data.hex(), 75) + "\r\n",
    "folded": lambda m: wrapped(m.hex, 70),
    "hexdump -C": lambda m: dump(m.data, lambda at, part, text: f"{at:08x}  {part[:8].hex(' '):23}  "
                                 f"{part[8:].hex(' '):23}  |{text}|") + f"{len(m.data):08x}\r\n",
    "xxd": lambda m: dump(m.data, lambda at, part, text: f"{at:08x}: {part.hex(' ', -2):39}  {text}"),
    "Wireshark": lambda m: dump(m.data, lambda at, part, text: f"{at:04x}   {part.hex(' '):47}   {text}") + "\r\n",
}
APPLICATIONS = {
    "Netty": lambda m: f"{m.stamp} DEBUG [nioEventLoopGroup-3-1] c.e.Decoder - [id: 0x5f3a9c21, L:/10.0.0.1:8651 - "
                       f"R:/{m.peer}] {m.pick('READ', 'WRITE')} {len(m.data)} bytes: {m.hex}\r\n",
    "Chinese": lambda m: f"{m.time:%Y/%m/%d} {m.clock} [信息] 设备 0061020300 ({m.peer}) "
                         f"{m.pick('收到', '发送')}数据：{m.data.hex().upper()}\r\n",
    "JSON": lambda m: f'{{"trace_id":"4bf92f3577b34da6a3ce929d0e0e4736","peer":"{m.peer}","dir":"{m.pick("rx", "tx")}",'
                      f'"hex":"{m.data.hex()}","time":"{m.time.astimezone(timezone.utc).isoformat()}"}}\r\n',
}
TOOLS = {
    "SSCOM": lambda m, p: f"\r\n[{m.clock}]" + m.pick(f"收←◆{p}", f"发→◇{p}□"),
    "SSCOM in English": lambda m, p: f"\r\n[{m.clock}]" + m.pick(f"IN←◆{p}", f"OUT→◇{p}□"),
    "UartAssist": lambda m, p: f"[{m.stamp}]# {m.pick('RECV', 'SEND')} {mode(m, p)}>\r\n{p}\r\n\r\n",
    "NetAssist": lambda m, p: f"[{m.stamp}]# Client {m.peer} gets online.\r\n\r\n[{m.stamp}]# {m.pick('RECV', 'SEND')} "
                              f"{mode(m, p)} {m.pick('FROM', 'TO')} {m.peer.replace(':', ' :')}>\r\n{p}\r\n\r\n",
    "NetAssist with counts": lambda m, p: f"[{m.stamp}]# {m.pick('RECV', 'SEND')} {mode(m, p)}/{len(m.data)} "
                                          f"{m.pick('from SERVER <<<', '>>>')}\r\n{p}\r\n\r\n",
    "XCOM": lambda m, p: f"[{m.stamp}]\r\n{m.pick('RX', 'TX')}：{p}\r\n",
    "Serial Port Utility": lambda m, p: f"[{m.pick('Rx', 'Tx')}][{m.clock}] {p}\r\n",
    "USR": lambda m, p: f"【Receive from {m.peer.replace(':', ' : ')}】：\r\n{p}\r\n",
}


# Those of TEXTS are for frames that are text.
SPELLINGS = {
    "Java": lambda m: f"{m.stamp} INFO recv: {[byte - 256 * (byte > 127) for byte in m.data]}\r\n",
    "Go": lambda m: f"{m.stamp} recv {m.peer} [{' '.join(map(str, m.data))}]\r\n",
    "Python": lambda m: f"{m.stamp} - INFO - recv from ('192.0.2.7', 7788): {m.data!r}\r\n",
    "Python in Docker": lambda m: json.dumps({"log": f"{m.stamp} got {m.data!r}\n", "stream": "stdout"}) + "\r\n",
    "Python's hex list": lambda m: f"{m.stamp} {[hex(byte) for byte in m.data]}\r\n",
    "base64": lambda m: json.dumps({"payload": base64.b64encode(m.data).decode(), "ts": int(m.time.timestamp() * 1000)})
    + "\r\n",
    "pretty JSON": lambda m: json.dumps({"id": 68, "raw": list(m.data), "at": {"time": m.stamp}}, indent=2) + ",\r\n",
    "CSV": lambda m: f"23,0061020300,{m.data.hex()},{m.stamp},68\r\n",
    "CSV with spaces": lambda m: f'23,"{m.hex}",12,"{m.stamp}"\r\n',
    "SQL": lambda m: f"(23,0x{m.data.hex()},'{m.stamp}'),",
    "PostgreSQL": lambda m: f"23\t\\\\x{m.data.hex()}\t{m.stamp}+08\r\n",
    "HTML": lambda m: f"<tr>\r\n<td>23</td>\r\n<td>{m.hex}</td>\r\n<td>{m.stamp}</td>\r\n</tr>\r\n",
    "AT": lambda m: f"[{m.stamp}] AT+NSOSD=1,{len(m.data)},{m.data.hex()},1\r\n[{m.stamp}] 1,{len(m.data)}\r\nOK\r\n",
    "console in SSCOM": lambda m: "".join(
        TOOLS["SSCOM"](m._replace(inbound=True), f"tx ok\r\nsend: {m.hex}\r\n"[at:at + 31])
        for at in range(0, len(m.hex) + 15, 31)),
    "XML": lambda m: f"<row>\r\n <raw>{m.data.hex()}</raw>\r\n <recv_time>{m.stamp}</recv_time>\r\n</row>\r\n",
    "mysql's \\G": lambda m: f"*** 1. row ***\r\n raw: {m.data.hex()}\r\n  tm: {m.stamp}\r\n",
    "a number a line": lambda m: f"{m.stamp} recv: {json.dumps(list(m.data), indent=2)}\r\n",
    "unpadded": lambda m: f"{m.stamp} recv: [{', '.join(f'{byte:x}' for byte in m.data)}]\r\n",
    "signed chars": lambda m: f"{m.stamp} {' '.join(f'{byte | 0xFFFFFF00 * (byte > 127):02x}' for byte in m.data)}\r\n",
    "twice": lambda m: f"{m.stamp} hex={m.data.hex()} base64: {base64.b64encode(m.data).decode()}\r\n",
    "a row in a line": lambda m: f'{m.stamp} INFO {{"raw":"{m.hex}","time":"2024-01-01 00:00:00"}}\r\n',
    "rows behind a prefix": lambda m: dump(m.data, lambda at, part, text: f"{m.stamp} I (104) RTU: {part.hex(' ')}"),
    "dump behind a prefix": lambda m: dump(m.data, lambda at, part, text: f"web-1 | {m.stamp} {at:04x}: "
                                           f"{part.hex(' '):47}  {text}"),
    "two reads": lambda m: f"{m.stamp} read {m.peer} {m.data[:9].hex()}\r\n{m.stamp} saved 12 rows of 0061020300\r\n"
                           f"{m.stamp} read {m.peer} {m.data[9:].hex()}\r\n",
    "wrapped with pages": lambda m: f"{m.stamp} 报文：{m.hex[:35]}\r\n12\r\n{m.hex[36:]}\r\n",
    "annotated": lambda m: f"{m.stamp}\r\n" + "".join(f"字段{at}：{m.data[at:at + 3].hex(' ')}（{at + 10} 字节）\r\n"
                                                      for at in range(0, len(m.data), 3)),
}
TEXTS = {
    "JSON": lambda m: json.dumps({"raw": m.data.decode(), "time": m.stamp}).replace("&", "\\u0026") + "\r\n",
    "HTML": lambda m: f"<tr><td>{html.escape(m.data.decode().strip())}</td><td>{m.stamp}</td></tr>",
    "SQL": lambda m: f"(1,{m.data.decode()!r},'{m.stamp}'),",
    "CSV": lambda m: f'1,"{m.data.decode()}",{m.stamp}\r\n',
    "without ##": lambda m: f"{m.stamp} recv: {m.data.decode().removeprefix('##').strip()}\r\n",
    "wrapped": lambda m: f"{m.stamp}\r\n" + wrapped(m.data.decode().strip(), 30),
    "three reads": lambda m: "".join(f"{m.stamp} [io-{at}] recv: {m.data.decode().strip()[at:end]}\r\n"
                                     for at, end in ((0, 31), (31, 50), (50, None))),
}


def mode(message, payload):
    return "HEX" if payload.startswith(message.hex) else "ASCII"


def hex_forms():
    def in_hex(tool):
        return lambda message: tool(message, message.hex + " ")

    return {**BARE, **APPLICATIONS, **{name: in_hex(tool) for name, tool in TOOLS.items()}}


@functools.cache
def reader(*options):
    """One process for all logs, since Wireshark is slow to start; and the folder that it reads from."""
    folder = tempfile.TemporaryDirectory()
    program = Path(os.environ["HYDROWIRE_PLUGIN_DIR"]).resolve().parent / "test/read_logs"
    process = subprocess.Popen([program, *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder.name,
                               encoding="utf-8", bufsize=1)
    atexit.register(folder.cleanup)
    atexit.register(process.communicate)
    return process, Path(folder.name)


def ask(content, name, *options):
    process, folder = reader(*options)
    (folder / name).write_bytes(content)
    print(name, file=process.stdin)
    while (line := process.stdout.readline()) != "\n":
        assert line, "the reader has ended"
        yield line


def converted(content, name="log.txt", *options):
    """The packets as messages, and the warnings."""
    lines = list(ask(content, name, *options))
    return ([message(*line.split()[1:]) for line in lines if line[0] == "P"],
            "".join(line[2:] for line in lines if line[0] == "W"))


def message(time, direction, peer, _, data):
    return Message(datetime.fromtimestamp(0, ZONE) + timedelta(microseconds=int(time)),
                   {"-1": None, "0": False, "1": True}[direction], bytes.fromhex(data),
                   None if peer.endswith(":0") else peer)
