"""Verifies two assertions about a loop. It needs `strahler` on PATH, or STRAHLER set to it."""

import json
import os
import subprocess

CLAUSES = """
(set-logic HORN)
(declare-fun loop (Int Int Int) Bool)
(assert (forall ((n Int)) (=> (>= n 0) (loop n 0 0))))
(assert (forall ((n Int) (i Int) (sum Int)) (=> (and (loop n i sum) (< i n)) (loop n (+ i 1) (+ sum 2)))))
(assert (! (forall ((n Int) (sum Int)) (=> (loop n n sum) (= sum (* 2 n)))) :named sum-is-twice-n))
(assert (! (forall ((n Int) (sum Int)) (=> (loop n n sum) (distinct sum 6))) :named sum-is-never-six))
(check-sat)
"""

command = [os.environ.get("STRAHLER", "strahler"), "--json", "--each-query", "--timeout", "60"]
answer = json.loads(subprocess.run(command, input=CLAUSES, stdout=subprocess.PIPE, text=True, check=True).stdout)

for query in answer["queries"]:
    detail = ""
    if query["status"] == "unsafe":
        last_step = query["witnessData"]["derivation"][-1]
        detail = f" for n = {last_step['values']['n']}"
    print(f"{query['name']}: {query['status']}{detail}")
