"""
Traffic in Helsinki
===================

A street gets slower as it fills, and drivers then take other streets. Traffic is in *equilibrium*
when no driver can arrive sooner by another route. This example finds that state with two calls:
``flows`` puts all trips on their fastest routes, and ``reweighted`` gives the oracle new times.

The streets are © `OpenStreetMap contributors <https://www.openstreetmap.org/copyright>`_, from the
extract that ships with pyrosm. The trips and the capacities are invented, so the maps do not show
Helsinki's real traffic.
"""

import matplotlib.pyplot as plt
import numpy as np
import osmnx as ox
import pyrosm
from matplotlib.colors import CenteredNorm
from scipy.optimize import brentq

import nx_planar_emulator as nxp

# %%
# The Frank-Wolfe algorithm
# -------------------------
# Each round computes the travel times for the current volumes, and finds the volumes that would
# result if every driver took the route that is then fastest. It moves some drivers to those
# routes. The loop ends when the time that drivers could still save is a tiny share of the total.


def equilibrium(oracle, origins, destinations, trips, travel_times, tolerance=1e-4):
    """Return the volume on each edge, in the order of ``oracle.edges``, at equilibrium.

    ``travel_times`` is a function from the volumes of all edges to their times. An infinite
    time closes an edge.
    """
    empty_streets = np.zeros(len(oracle.edges))
    volume = oracle.reweighted(travel_times(empty_streets)).flows(origins, destinations, trips)
    for _ in range(1000):
        times = travel_times(volume)
        on_fastest_routes = oracle.reweighted(times).flows(origins, destinations, trips)
        current_total = total_time(times, volume)
        possible_saving = current_total - total_time(times, on_fastest_routes)
        if possible_saving <= tolerance * current_total:
            return volume
        change = on_fastest_routes - volume
        volume = volume + best_step(volume, change, travel_times) * change
    raise RuntimeError("The traffic did not settle in 1,000 rounds. Pass a larger tolerance.")


def total_time(times, volume):
    """Add up the time of all drivers."""
    is_used = volume != 0  # a closed edge would add inf * 0, which is NaN
    return times[is_used] @ volume[is_used]


def best_step(volume, change, travel_times):
    """Return the share of ``change`` at which the new routes stop being faster than the old."""

    def extra_time_of_new_routes(step):
        return total_time(travel_times(volume + step * change), change)

    if extra_time_of_new_routes(1) <= 0:
        return 1
    return brentq(extra_time_of_new_routes, 0, 1)


# %%
# Load the streets
# ----------------
# OSMnx computes the time for each empty street from its speed limit. ``oracle.edges`` is the order
# of every array by edge, so the table of streets is put in that order.

osm = pyrosm.OSM(pyrosm.get_data("helsinki_pbf"), progress=False)
nodes, edges = osm.get_network("driving", nodes=True)
G = osm.to_graph(nodes, edges, graph_type="networkx", progress=False)
G = ox.project_graph(G)
G = ox.add_edge_travel_times(ox.add_edge_speeds(G))

oracle = nxp.DistanceOracle(G, weight="travel_time")
streets = ox.graph_to_gdfs(G, nodes=False).loc[list(oracle.edges)]

# %%
# Invent the capacities and the trips
# -----------------------------------
# A main road is given a capacity of 1,200 cars an hour, and any other street 600. The time for a
# street grows with its volume by the usual formula of the US Bureau of Public Roads.

is_main_road = streets["highway"].isin(["primary", "secondary"])
capacity = np.where(is_main_road, 1200, 600)
empty_seconds = streets["travel_time"].to_numpy()


def congested_seconds(volume):
    return empty_seconds * (1 + 0.15 * (volume / capacity) ** 4)


# %%
# Trips start and end at 40 random junctions, the *zones*. Up to 12 cars an hour drive from each
# zone to each other zone.

rng = np.random.default_rng(0)
zones = rng.choice(sorted(G), size=40, replace=False)
trips = rng.uniform(0, 12, size=(len(zones), len(zones)))
np.fill_diagonal(trips, 0)

# %%
# Find the equilibrium
# --------------------
# For comparison, one call of ``flows`` sends everybody along the route that is fastest when the
# streets are empty.

first_choice = oracle.flows(zones, zones, trips)
settled = equilibrium(oracle, zones, zones, trips, congested_seconds)


def mean_trip_seconds(volume):
    return total_time(congested_seconds(volume), volume) / trips.sum()


print(f"mean trip if nobody avoids congestion: {mean_trip_seconds(first_choice):.0f} s")
print(f"mean trip at equilibrium:              {mean_trip_seconds(settled):.0f} s")

# %%
# Draw the maps
# -------------
# The left map shows the equilibrium. The right map shows how it differs from the routes for empty
# streets: drivers leave the blue streets for the red ones. The two directions of a street are drawn
# on top of each other, with the larger value on top.

streets["volume"] = settled
streets["change"] = settled - first_choice


def draw_streets(ax, column, label, **colors):
    by_size = streets.sort_values(column, key=abs)
    size = by_size[column].abs()
    streets.plot(ax=ax, color="lightgrey", linewidth=0.7)
    by_size.plot(
        column,
        ax=ax,
        linewidth=5 * size / size.max(),
        legend=True,
        legend_kwds={"label": label, "location": "bottom", "shrink": 0.8, "pad": 0},
        **colors,
    )
    ax.set_axis_off()


figure, (left, right) = plt.subplots(1, 2, figsize=(9, 7.6), layout="constrained")
draw_streets(left, "volume", "cars an hour", cmap="magma_r")
left.set_title("Traffic at equilibrium")
around_zero = CenteredNorm(halfrange=streets["change"].abs().max())
draw_streets(right, "change", "change in cars an hour", cmap="coolwarm", norm=around_zero)
right.set_title("Detours around congestion")
figure.supxlabel("© OpenStreetMap contributors", x=1, ha="right", fontsize="small")
plt.show()
