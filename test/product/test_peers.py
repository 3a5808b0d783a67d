# SPDX-License-Identifier: GPL-2.0-or-later
"""What mosquitto and libcoap really sent (peers/capture.sh) is read, and what is not ours is left as it is."""

import subprocess
import tempfile
import unittest
from xml.etree import ElementTree

from harness import ROOT, corpus, dissection, tshark
from harness.carriers import Link

MQTT = ROOT / "test/peers/mqtt.pcapng"
COAP = ROOT / "test/peers/coap.pcapng"
HEURISTICS_FIRST = ["-o", "tcp.try_heuristic_first:TRUE", "-o", "udp.try_heuristic_first:TRUE"]

STATION = "0031504270"
BARE = [
    ("sl812", STATION, "2024-05-20T08:00:00+08:00", "Z", "12.345"),
    ("sl812", STATION, "2024-05-20T08:00:00+08:00", "VT", "12.68"),
    ("sl812", STATION, "2024-05-20T08:05:00+08:00", "Z", "12.468"),
    ("sl812", STATION, "2024-05-20T08:05:00+08:00", "PJ", "6.5"),
    ("sl812", STATION, "2024-05-20T08:10:00+08:00", "Z", "12.987"),
]
FRAMED = [
    ("sl812", STATION, "2024-05-20T08:15:00+08:00", "Z", "13.579"),
    ("sl427", "4102030900", "2024-05-20T08:15:00+08:00", "flow", "147.500"),
    ("sl427", "4102030900", "2024-05-20T08:15:00+08:00", "volume", "974286"),
    ("hj212", "010000A8900016F000317C52", "2024-05-20T08:15:00+08:00", "w01018", "28.6"),
    *[("joyo", "1101-57", "2024-05-20T08:27:52+08:00", code, value) for code, value in
      [("forward", "123456"), ("reverse", "7"), ("pressure", "315"), ("battery", "357"), ("signal", "21")]],
]

BODY = bytes.fromhex("0104 240520081502 F1F1 0031504270 48 F0F0 2405200815 3923 00013579")
FRAME = bytes.fromhex("7E7E 1A 0031504270 A3C1 33 001D 02") + BODY + bytes.fromhex("03 8AA6")
TEXT_FRAME = (b"##0140QN=20240520081500123;ST=32;CN=2011;PW=730194;MN=010000A8900016F000317C52;Flag=4;"
              b"CP=&&DataTime=20240520081500;w01018-Rtd=28.6,w01018-Flag=N&&5780\r\n")
FOREIGN = [b'{"level":12.5}', b"online", b"two\r\nlines\r\n", b"## Title", b"\x7e\x7e\x00\x68\x01",
           bytes(range(255, 0, -1))]


def readings(packets):
    return [tuple(row[column] for column in ("protocol", "station", "observed", "code", "value"))
            for packet in packets for row in packet.readings]


def plain_tshark(*arguments):
    words, environment = tshark.command(["-n", *map(str, arguments)])
    with tempfile.TemporaryDirectory() as empty:
        environment.update(WIRESHARK_CONFIG_DIR=empty, WIRESHARK_PLUGIN_DIR=empty, HOME=empty)
        return subprocess.run(words, env=environment, capture_output=True, check=True).stdout.decode()


def trees(pdml):
    return [ElementTree.tostring(packet, "unicode") for packet in ElementTree.fromstring(pdml).findall("packet")]


def http(bodies):
    """Each body under each type, in a request to port 80 and in its response."""
    pairs = [(kind, body) for kind in (b"application/octet-stream", b"text/plain") for body in bodies]
    for number, (kind, body) in enumerate(pairs, start=1):
        link = Link("tcp", number, 80)
        rest = b"Content-Type: %s\r\nContent-Length: %d\r\n\r\n%s" % (kind, len(body), body)
        yield link, True, b"POST /1A/0031504270/33 HTTP/1.1\r\nHost: centre.example\r\n" + rest
        yield link, False, b"HTTP/1.1 200 OK\r\n" + rest


class BareTshark(unittest.TestCase):
    settings = []  # with the plugin
    plain_settings = []  # those of them that mean something without it

    def dissect(self, path, *options):
        return dissection.dissect(path, *options, settings=self.settings)

    def assert_untouched(self, path, wanted, count):
        """The packets that the filter passes have the same trees with the plugin as without."""
        arguments = ["-r", path, "-Y", wanted, "-T", "pdml"]
        plain = trees(plain_tshark(*self.plain_settings, *arguments))
        self.assertEqual(len(plain), count)
        ours = trees(dissection.run(*arguments, settings=self.settings))
        self.assertEqual(len(ours), count, f"packets are no longer {wanted}")
        for with_plugin, without in zip(ours, plain):
            self.assertEqual(with_plugin, without)

    def test_mqtt_readings(self):
        for options in ((), ("-2",)):
            packets = self.dissect(MQTT, *options)
            published = [packet for packet in packets if packet.values("tcp.dstport") == ["1883"]]
            self.assertEqual(readings(published), BARE + FRAMED)

    def test_mqtt_subscriber(self):
        """The topic gives the direction, whoever sends the packet."""
        delivered = [packet for packet in self.dissect(MQTT)
                     if packet.values("tcp.srcport") == ["1883"] and packet.items("sl812")]
        self.assertEqual([packet.values("sl812.element.z") for packet in delivered],
                         [["12.345"], ["12.468"], ["12.987"]])
        self.assertEqual({tuple(packet.info.split()[:2]) for packet in delivered}, {("Up", STATION)})

    def test_coap_readings(self):
        for options in ((), ("-2",)):
            self.assertEqual(readings(self.dissect(COAP, *options)), BARE + FRAMED)

    def test_coap_response_has_the_path_of_its_request(self):
        fetched = [packet for packet in self.dissect(COAP)
                   if packet.values("udp.srcport") == ["5683"] and packet.items("sl812")]
        self.assertEqual([packet.info.partition(" (")[0] for packet in fetched], [f"Down {STATION} Query live data"])

    def test_carriers_keep_their_headers(self):
        for path, carrier in ((MQTT, "mqtt"), (COAP, "coap")):
            with self.subTest(carrier):
                ours = [packet for packet in self.dissect(path) if packet.items("hydro.station")]
                self.assertEqual([packet.number for packet in ours
                                  if not packet.items(carrier) or packet.items("hydro.noise")], [])

    def test_foreign_mqtt_of_a_real_peer(self):
        self.assert_untouched(MQTT, 'mqtt.topic contains "foreign" || mqtt contains "level"', 4)

    def test_foreign_coap_of_a_real_peer(self):
        self.assert_untouched(COAP, 'udp contains "foreign" || udp contains "level"', 5)

    def test_foreign_payloads(self):
        for carrier, port in (("mqtt", 1883), ("coap", 5683)):
            links = [Link(carrier, 1, port, "plant/7/state"), Link(carrier, 2, port, f"1A/{STATION}/32")]
            packets = [(link, True, payload) for link in links for payload in FOREIGN]
            with self.subTest(carrier), corpus.capture(packets) as path:
                self.assert_untouched(path, carrier, len(packets))

    def test_http_bodies(self):
        packets = list(http([*FOREIGN, BODY]))
        with corpus.capture(packets) as path:
            self.assert_untouched(path, "http", len(packets))

    def test_http_bodies_that_are_our_frames(self):
        packets = list(http([FRAME, TEXT_FRAME]))
        with corpus.capture(packets) as path:
            self.assert_untouched(path, "http", len(packets))


class Command(BareTshark):
    """The hydrowire command lets heuristics go first."""
    settings = tshark.SETTINGS
    plain_settings = HEURISTICS_FIRST


if __name__ == "__main__":
    unittest.main()
