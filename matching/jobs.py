"""Ends many orders at once, and reports them a slice at a time so that nobody waits for all of it.

The command marks whole groups as ended, which costs nothing for each order. From then on their orders do not trade,
show in no book and count for no limit. They stay in `market.orders` until they are reported.
"""

from collections.abc import Iterable
from heapq import heapify, heappop, heapreplace

from matching.market import Market
from matching.model.jobs import Cancellation, Expiry, Job
from matching.model.orders import Group

__all__ = ["Job", "end_groups", "queue_groups", "report", "start", "work"]

# A group's heap of IDs is rebuilt before it has this many entries for each order, so a slice that may read this many
# for each order always gets through a small job.
_IDS_AN_ORDER = 20


def end_groups(market: Market, target: Cancellation | Expiry) -> list[Group]:
    """Mark all that the target covers as ended. `start` must follow."""
    ended = []
    for group in _candidates(market, target):
        group.ending = target.ending(group.owner, group.terms)
        if group.ending is not None:
            ended.append(group)
    market.drop_groups(ended)
    return ended


def start(market: Market, target: Cancellation | Expiry, groups: list[Group]) -> Job | None:
    """Report the first of the orders now. If more remain, gives the job that is left for them."""
    job = Job(market.last_job_id + 1, target, market.counters.priority, market.now)
    queue_groups(job, groups)
    report(market, job, market.inline_limit)
    if not job.groups:
        return None
    # An auction must not outlive its order, so these are reported ahead of their turn.
    for order_id in sorted(market.auctioned):
        market.fetch(order_id)
    market.add_job(job)
    return job


def work(market: Market, job: Job, limit: int) -> None:
    if job not in market.jobs:
        raise ValueError(f"job {job.id} is not running")
    report(market, job, limit)
    if not job.groups:
        market.events += job.purged
        market.remove_job(job)


def queue_groups(job: Job, groups: Iterable[Group]) -> None:
    job.groups = [(group.ids[0], number, group) for number, group in enumerate(groups)]
    heapify(job.groups)


def report(market: Market, job: Job, limit: int) -> None:
    """Report up to `limit` orders, by merging the groups' IDs. `job.groups` is then empty only if none is left."""
    groups, reads = job.groups, limit * _IDS_AN_ORDER
    while groups:
        _, number, group = groups[0]
        if not group.count:
            heappop(groups)
            continue
        if not limit or not reads:
            return
        reads -= 1
        order = market.orders.get(heappop(group.ids))
        if order is not None and order.group is group:
            market.report_ended(order)
            limit -= 1
        if group.count:
            heapreplace(groups, (group.ids[0], number, group))


def _candidates(market: Market, target: Cancellation | Expiry) -> list[Group]:
    if isinstance(target, Cancellation):
        return market.participants[target.owner].groups_in(target.scope)
    return [group for participant in market.participants.values() for group in participant.groups_of(target.closed)]
