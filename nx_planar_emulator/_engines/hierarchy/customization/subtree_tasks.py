"""A pass over the elimination tree, divided into tasks that threads can run side by side.

A pass goes up the tree or down it. The work at a vertex depends only on its descendants, or only on
its ancestors, so disjoint subtrees do not depend on each other.

Each vertex belongs to a *stage*, which goes by the work in its whole subtree. Stage 0 has the
subtrees that are small enough for one task. Each further stage takes subtrees with up to twice as
much work as the stage before. So a parent is in the stage of its child or in a later one, and there
are few stages. The stages run one after another. Within a stage, the parts of the tree that no edge
joins are shared out among the tasks.

The division depends on the number of threads, so a pass must give the same result for any division.

Examples
--------
Say that each vertex of this tree has one unit of work, and that a task may have three::

              6                  stage 2: the task [6]
            /   \\
           2     5               stage 1: no vertex, since no subtree has 4 to 6 units
          / \\   / \\
         0   1 3   4             stage 0: the tasks [0, 1, 2] and [3, 4, 5]
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Ints, Longs
from ...._runtime.workers import Workers, spans_of_work
from ..preprocessing.elimination_tree import Ancestry

#: Work is counted in additions. What a vertex costs apart from its arcs is this many.
VERTEX_WORK = 1000
#: One kernel call does about this much work, so that Ctrl-C is seen soon.
CALL_WORK = 2**29
#: Stage 0 gets about this many tasks for each thread,
TASKS_PER_THREAD = 6
#: unless a task would then have less work than this.
LEAST_TASK_WORK = 2**23


class SubtreeTask(NamedTuple):
    """Some vertices of one stage. A vertex shares a task with its parent, if they share a stage."""

    ranks: Ints  # rising
    work: Longs  # the work of each of those ranks

    def calls(self) -> list[Ints]:
        """Cut the ranks into pieces for one kernel call each."""
        return [self.ranks[span] for span in spans_of_work(self.work, CALL_WORK)]


Stages = list[list[SubtreeTask]]


def divide_into_stages(ancestry: Ancestry, ranks: Ints, work: Longs, threads: int) -> Stages:
    """Divide a pass that has this ``work`` to do at each of the rising ``ranks``."""
    total_work = int(work.sum())
    if threads == 1 or total_work < 2 * LEAST_TASK_WORK:
        return [[SubtreeTask(ranks, work)]]
    task_work = max(total_work // (TASKS_PER_THREAD * threads), LEAST_TASK_WORK)

    work_below_rank = np.zeros(len(ancestry.parent) + 1, np.int64)
    work_below_rank[ranks + 1] = work
    work_below_rank.cumsum(out=work_below_rank)
    subtree_start = ancestry.subtree_start[ranks]
    subtree_work = work_below_rank[ranks + 1] - work_below_rank[subtree_start]

    stages = []
    most_work = task_work
    remaining = np.arange(len(ranks))
    while len(remaining):
        is_in_stage = subtree_work[remaining] <= most_work
        members = remaining[is_in_stage]
        if len(members):
            whole_stage = SubtreeTask(ranks[members], work[members])
            stages.append(_split_stage(whole_stage, subtree_start[members], task_work))
        remaining = remaining[~is_in_stage]
        most_work *= 2
    return stages


def _split_stage(stage: SubtreeTask, subtree_start: Ints, task_work: int) -> list[SubtreeTask]:
    """Cut the ranks of a stage into tasks, and return those with the most work first."""
    # A cut may come before a rank if no subtree from there on reaches back across the cut.
    lowest_reached = np.minimum.accumulate(subtree_start[::-1])[::-1]
    allowed_cuts = np.flatnonzero(lowest_reached[1:] > stage.ranks[:-1]) + 1
    part_starts = np.append(0, allowed_cuts)
    part_work = np.add.reduceat(stage.work, part_starts)
    # Stages above the first have little work, which should still go to several threads.
    most_work = min(task_work, max(stage.work.sum() // TASKS_PER_THREAD, LEAST_TASK_WORK))
    starts = [part_starts[span.start] for span in spans_of_work(part_work, most_work)]
    tasks = [
        SubtreeTask(stage.ranks[start:stop], stage.work[start:stop])
        for start, stop in pairwise([*starts, len(stage.ranks)])
    ]
    return sorted(tasks, key=lambda task: task.work.sum(), reverse=True)


def walk_up(stages: Stages, visit: Callable[[Ints], object], workers: Workers) -> None:
    """Call ``visit`` with some rising ranks at a time. Each rank comes after its descendants."""
    for tasks in stages:
        workers.run(lambda task: [visit(ranks) for ranks in task.calls()], tasks)


def walk_down(stages: Stages, visit: Callable[[Ints], object], workers: Workers) -> None:
    """Make the calls of `walk_up` in the opposite order, each with its ranks reversed."""
    for tasks in reversed(stages):
        workers.run(lambda task: [visit(ranks[::-1].copy()) for ranks in task.calls()[::-1]], tasks)
