"""Finds out what became of a transaction. A wrong EXPIRED here would pay someone twice."""

from domain.transfers import Attempt, Fate
from store.chain import Chain


async def fate_of(chain: Chain, attempt: Attempt, fee_payer: str) -> Fate:
    # The height comes first. Were it read second, the transaction could land between the two reads.
    slot, height = await chain.slot_and_height()
    status = await chain.status(attempt.signature)
    if status.is_final:
        return Fate.FAILED if status.has_failed else Fate.LANDED
    if status.is_known or height <= attempt.last_valid_height:
        return Fate.UNKNOWN

    # It can no longer land. But "not found" is proof that it never did only from a node that has
    # seen every block in which it could have: one that is not behind, and has not pruned them.
    if status.node_slot < slot or await chain.oldest_slot() > attempt.signed_at_slot:
        return Fate.UNKNOWN
    # That call takes no commitment, so another index of the node must agree, as finalized.
    for mention in await chain.history(fee_payer, from_slot=attempt.signed_at_slot, node_at=slot):
        if mention.signature == attempt.signature:
            return Fate.FAILED if mention.has_failed else Fate.LANDED
    return Fate.EXPIRED
