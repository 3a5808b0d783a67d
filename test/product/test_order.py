# SPDX-License-Identifier: GPL-2.0-or-later
"""The result does not depend on the order of visits."""

import json
import os
import random
import subprocess
import tempfile
import unittest

from harness import corpus, dissection, lossy, tshark

SEED = 427
PREFERENCES = [setting.split(":", 1) for setting in tshark.SETTINGS if ".try_heuristic_first" in setting]


def visit(path, numbers):
    """Our trees of these packets, as sharkd gives them when they are asked for in this order."""
    requests = [*(("setconf", {"name": name, "value": value}) for name, value in PREFERENCES), ("load", {"file": path}),
                *(("frame", {"frame": number, "proto": True}) for number in numbers)]
    lines = [json.dumps({"jsonrpc": "2.0", "id": index + 1, "method": method, "params": parameters}) + "\n"
             for index, (method, parameters) in enumerate(requests)]
    words, environment = tshark.command(["-"], "sharkd")
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        with open(os.path.join(folder, "user_dlts"), "w", encoding="ascii") as file:
            file.write('"User 0 (DLT=147)","hydro","0","","0",""\n')
        done = subprocess.run(words, input="".join(lines).encode(), capture_output=True, check=True,
                              env={**environment, "WIRESHARK_CONFIG_DIR": folder})
    answers = [json.loads(line)["result"] for line in done.stdout.splitlines() if line][-len(numbers):]
    return {number: [node for node in answer["tree"] if node.get("f") in dissection.OURS]
            for number, answer in zip(numbers, answers)}


class Visits(unittest.TestCase):
    def test_any_order(self):
        records = [*corpus.all_records(), *lossy.connections(random.Random(SEED), 40, 9000)[0]]
        numbers = list(range(1, len(records) + 1))
        with corpus.saved(records) as path:
            forward = visit(path, numbers)
            random.Random(SEED).shuffle(numbers)
            shuffled = visit(path, numbers)
        self.assertGreater(sum(map(bool, forward.values())), len(corpus.all_records()) * 0.9)
        for number in numbers:
            self.assertEqual(shuffled[number], forward[number], f"packet {number}")


if __name__ == "__main__":
    unittest.main()
