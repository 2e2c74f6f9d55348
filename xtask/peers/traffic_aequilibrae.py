# mypy: disable-error-code="import-untyped, import-not-found"
"""Traffic equilibrium by AequilibraE's best method, bi-conjugate Frank-Wolfe."""

import os
from time import perf_counter

import numpy as np
import pandas as pd

from .case import Answer, Case

# AequilibraE refuses a time of 0.
LEAST_TIME = 1e-9


def solve(case: Case) -> Answer:
    # This is read when the package is imported.
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    tail, head, time, capacity, b, power, charge = case.array("links").reshape(-1, 7).T
    centroids = case.array("zones").astype(np.int64) + 1
    links = {
        "link_id": np.arange(1, tail.size + 1),
        "a_node": tail.astype(np.int64) + 1,
        "b_node": head.astype(np.int64) + 1,
        "direction": 1,
        # It also refuses a power of 0, which is a constant time.
        "time": np.maximum(np.where(power == 0, time * (1 + b), time), LEAST_TIME),
        "b": np.where(power == 0, 0.0, b),
        "power": np.where(power == 0, 1.0, power),
        "capacity": capacity,
        "charge": charge,
    }
    graph = Graph()
    graph.network = pd.DataFrame(links)
    graph.prepare_graph(centroids)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(case.settings["blocked"])

    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=centroids.size, matrix_names=["trips"], memory_only=True)
    matrix.index[:] = centroids
    matrix.matrices[:, :, 0] = case.array("trips").reshape(centroids.size, -1)
    matrix.computational_view(["trips"])
    cars = TrafficClass("cars", graph, matrix)
    if charge.any():
        cars.set_fixed_cost("charge")

    assignment = TrafficAssignment()
    assignment.set_classes([cars])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "b", "beta": "power"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.max_iter = 10**6
    assignment.rgap_target = case.number("tolerance")
    assignment.set_cores(1)
    assignment.set_algorithm("bfw")

    # It has no time limit of its own.
    method, start = assignment.assignment, perf_counter()
    has_converged, deadline = (
        method.check_convergence,
        start + case.number("time_limit"),
    )
    method.check_convergence = lambda: has_converged() or perf_counter() > deadline
    assignment.execute(log_specification=False)
    seconds = perf_counter() - start
    flow = assignment.results()["PCE_tot"].reindex(links["link_id"]).fillna(0.0)
    return Answer(flow.to_numpy(), seconds)
