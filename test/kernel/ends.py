# SPDX-License-Identifier: GPL-2.0-or-later
"""The two ends of capture.sh: ends.py station|centre ADDRESS [KEY KEY_LOG]"""

import socket
import ssl
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from harness import traffic

PORT = 8651
REPORTS = 20
MAKERS = (traffic.sl812, traffic.sl427, traffic.hj212)


def frames_of(station):
    """Each sends its reports without waiting for an answer, and the first a picture after every fifth."""
    for serial in range(1, REPORTS + 1):
        when = traffic.MIDNIGHT + timedelta(minutes=serial)
        yield MAKERS[station](station, serial, when)[0]
        if station == 0 and serial % 5 == 0:
            yield from traffic.sl812_picture(station, 100 + serial, when, traffic.PICTURE)


def connect(address):
    for _ in range(100):
        try:
            return socket.create_connection((address, PORT))
        except ConnectionRefusedError:
            time.sleep(0.1)
    raise TimeoutError("the centre does not listen")


def send(station, address, context):
    connection = connect(address)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with context.wrap_socket(connection) if context else connection as stream:
        for frame in frames_of(station):
            stream.sendall(frame[:17])
            stream.sendall(frame[17:])
            time.sleep(0.1)
        stream.recv(1)


def receive(connection, context):
    """Closes once it has the whole of a station's stream."""
    streams, received = [b"".join(frames_of(station)) for station in range(len(MAKERS))], b""
    with context.wrap_socket(connection, server_side=True) if context else connection as stream:
        while received not in streams:
            received += stream.recv(4096) or sys.exit("a station left early")


def main(end, address, key=None, key_log=None):
    context = key and ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if end == "centre" else ssl.PROTOCOL_TLS_CLIENT)
    if context and end == "centre":
        context.load_cert_chain(key)
    elif context:
        context.check_hostname, context.keylog_filename = False, key_log
        context.load_verify_locations(key)
    with ThreadPoolExecutor(len(MAKERS)) as pool:
        if end == "station":
            jobs = [pool.submit(send, station, address, context) for station in range(len(MAKERS))]
        else:
            with socket.create_server((address, PORT)) as server:
                jobs = [pool.submit(receive, server.accept()[0], context) for _ in MAKERS]
    for job in jobs:
        job.result()


if __name__ == "__main__":
    main(*sys.argv[1:])
