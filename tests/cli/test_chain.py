"""The sandbox's chain, as an independent client sees it."""

import pytest
from pydantic import SecretStr
from solana.rpc.async_api import AsyncClient
from solana.rpc.core import RPCException
from solders.keypair import Keypair
from solders.message import Message
from solders.pubkey import Pubkey
from solders.transaction import Transaction
from spl.token import instructions as spl
from spl.token.constants import TOKEN_PROGRAM_ID
from spl.token.models import TransferCheckedParams

from activities.chain.keys import Keys
from cli.chain.validator import Validator
from domain import solana
from tests.support.chain import new_address
from tests.support.stack import gleanery

MINT = Pubkey.from_string(solana.SANDBOX_MINT)


async def test_the_solana_package_can_use_it(chain):
    payer, friend = chain.funded(5_000_000), Keypair().pubkey()
    source, target = (
        spl.get_associated_token_address(one, MINT) for one in (payer.pubkey(), friend)
    )

    async def pay(amount):
        params = TransferCheckedParams(
            program_id=TOKEN_PROGRAM_ID,
            source=source,
            mint=MINT,
            dest=target,
            owner=payer.pubkey(),
            amount=amount,
            decimals=6,
        )
        steps = [
            spl.create_idempotent_associated_token_account(payer.pubkey(), friend, MINT),
            spl.transfer_checked(params),
        ]
        blockhash = (await client.get_latest_blockhash()).value.blockhash
        return (
            await client.send_transaction(
                Transaction([payer], Message(steps, payer.pubkey()), blockhash)
            )
        ).value

    async with AsyncClient(chain.url) as client:
        signature = await pay(1_500_000)

        await client.confirm_transaction(signature)
        assert (await client.get_token_account_balance(target)).value.ui_amount_string == "1.5"
        assert (await client.get_account_info(MINT)).value.owner == TOKEN_PROGRAM_ID
        assert (await client.get_multiple_accounts([friend, target])).value[0] is None
        assert (await client.get_balance(payer.pubkey())).value < 10**9
        assert (await client.get_epoch_info()).value.block_height <= (
            await client.get_block_height()
        ).value
        newest, faucet = (await client.get_signatures_for_address(source)).value
        assert newest.signature == signature
        for encoding in ("json", "base64"):
            meta = (await client.get_transaction(signature, encoding)).value.transaction.meta
            assert {b.ui_token_amount.amount for b in meta.post_token_balances} == {
                "1500000",
                "3500000",
            }
        assert (
            await client.get_transaction(faucet.signature, max_supported_transaction_version=0)
        ).value
        with pytest.raises(RPCException, match="not supported"):
            await client.get_transaction(faucet.signature)
        with pytest.raises(RPCException, match="Custom"):
            await pay(10**12)


def test_it_keeps_its_chain_across_restarts(tmp_path):
    before, wallet = Validator(tmp_path / "chain.db"), new_address()
    signature = before.give_usdc(wallet, 42)

    after = Validator(tmp_path / "chain.db")
    after.give_usdc(wallet, 8)

    account = after.svm.get_account(
        Pubkey.from_string(solana.token_account_of(wallet, solana.SANDBOX_MINT))
    )
    assert after.token_amount(account)[0].amount == 50
    assert after.is_recent(before.blockhash(after.ledger.find(signature).slot))


def test_the_derivation_of_keys_never_changes():
    keys = Keys(SecretStr("a" * 32))

    assert [str(keys.treasury().pubkey()), str(keys.deposit(1).pubkey())] == [
        "DA2a7LsitMTbfw5zLzZMQ1crvBsX3gaBiGZuqvkJ1655",
        "AwPmrGrwRDvLpZNimmYG7XgxdWTrS6DcaZd79joJBLxq",
    ]


def test_a_worker_with_another_secret_refuses_to_start(stack, chain):
    wiring = {
        "database_url": stack.state.database_url,
        "temporal_address": stack.state.temporal_address,
    }

    result = gleanery(
        "worker", "--queue", "chain", solana_rpc_url=chain.url, master_secret="b" * 32, **wiring
    )

    assert (result.returncode, "GLEANERY_MASTER_SECRET" in result.stderr) == (1, True)
