"""The basics of Solana's JSON-RPC, and two methods that only a sandbox could have."""

import base64
import json
from collections.abc import Callable
from typing import Any

import base58
from solders.account import Account
from solders.hash import Hash
from solders.pubkey import Pubkey
from solders.transaction import VersionedTransaction
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

from cli.chain.validator import Rejected, Validator
from domain.solana import BLOCKHASH_LIFE, SANDBOX_MARK

Options = dict[str, Any] | None
_SLOTS_IN_EPOCH = 432_000


class RpcError(Exception):
    def __init__(self, code: int, message: str, data: object = None) -> None:
        self.body = {"code": code, "message": message} | ({"data": data} if data else {})


class Node:
    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self._ledger, self._svm = validator.ledger, validator.svm
        self._methods: dict[str, Callable[..., object]] = {
            "getHealth": lambda: "ok",
            "getVersion": lambda: {"solana-core": f"0.0.0-{SANDBOX_MARK}", "feature-set": 0},
            "getGenesisHash": lambda: str(Hash(self._ledger.genesis_hash)),
            "getFirstAvailableBlock": lambda: 0,
            "getBlocks": self._blocks,
            "getSlot": self._slot,
            "getBlockHeight": self._slot,
            "getEpochInfo": self._epoch_info,
            "getLatestBlockhash": self._latest_blockhash,
            "getMinimumBalanceForRentExemption": lambda size, _=None: (
                self._svm.minimum_balance_for_rent_exemption(size)
            ),
            "getBalance": self._balance,
            "getAccountInfo": lambda address, options=None: self._at(
                self._account(address), options
            ),
            "getMultipleAccounts": self._accounts,
            "getTokenAccountBalance": self._token_balance,
            "sendTransaction": self._send,
            "getSignatureStatuses": self._statuses,
            "getSignaturesForAddress": self._signatures,
            "getTransaction": self._transaction,
            "requestAirdrop": lambda to, lamports, _=None: validator.give_sol(
                Pubkey.from_string(to), lamports
            ),
            "sandboxFaucet": validator.give_usdc,
            "sandboxAdvance": self._ledger.advance,
        }

    def answer(self, request: Any) -> dict[str, Any]:
        is_request = isinstance(request, dict) and isinstance(request.get("method"), str)
        envelope = {"jsonrpc": "2.0", "id": request.get("id") if is_request else None}
        try:
            if not is_request:
                raise RpcError(-32600, "Invalid request")
            return envelope | {"result": self._call(request["method"], request.get("params") or [])}
        except RpcError as error:
            return envelope | {"error": error.body}

    def _call(self, method: str, params: list[Any]) -> object:
        if method not in self._methods:
            raise RpcError(-32601, "Method not found")
        try:
            return self._methods[method](*params)
        except Rejected as rejected:
            data = {"err": rejected.args[0], "logs": []}
            raise RpcError(-32002, f"Transaction simulation failed: {data['err']}", data) from None
        except (TypeError, ValueError, LookupError, OverflowError, AttributeError) as error:
            raise RpcError(-32602, f"Invalid params: {error}") from None

    def _slot(self, options: Options = None) -> int:
        slot = self._ledger.slot
        if slot < ((options or {}).get("minContextSlot") or 0):
            raise RpcError(
                -32016, "Minimum context slot has not been reached", {"contextSlot": slot}
            )
        return slot

    def _blocks(self, first: int, last: int, options: Options = None) -> list[int]:
        _at_most(500_000, last - first)
        return list(range(first, min(last, self._slot(options)) + 1))

    def _at(self, value: object, options: Options = None) -> object:
        return {"context": {"slot": self._slot(options)}, "value": value}

    def _epoch_info(self, options: Options = None) -> object:
        slot = self._slot(options)
        epoch, index = divmod(slot, _SLOTS_IN_EPOCH)
        return {
            "absoluteSlot": slot,
            "blockHeight": slot,
            "epoch": epoch,
            "slotIndex": index,
            "slotsInEpoch": _SLOTS_IN_EPOCH,
        }

    def _latest_blockhash(self, options: Options = None) -> object:
        slot = self._slot(options)
        value = {
            "blockhash": str(self._validator.blockhash(slot)),
            "lastValidBlockHeight": slot + BLOCKHASH_LIFE,
        }
        return {"context": {"slot": slot}, "value": value}

    def _balance(self, address: str, options: Options = None) -> object:
        return self._at(self._svm.get_balance(Pubkey.from_string(address)) or 0, options)

    def _account(self, address: str) -> object:
        account: Account | None = self._svm.get_account(Pubkey.from_string(address))
        if account is None or not account.lamports:
            return None
        return {
            "lamports": account.lamports,
            "owner": str(account.owner),
            "executable": account.executable,
            "rentEpoch": account.rent_epoch,
            "space": len(account.data),
            "data": [base64.b64encode(account.data).decode(), "base64"],
        }

    def _accounts(self, addresses: list[str], options: Options = None) -> object:
        _at_most(100, len(addresses))
        return self._at([self._account(address) for address in addresses], options)

    def _token_balance(self, address: str, options: Options = None) -> object:
        found = self._validator.token_amount(self._svm.get_account(Pubkey.from_string(address)))
        if found is None:
            raise ValueError("not a token account")
        return self._at(found[1], options)

    def _send(self, encoded: str, options: Options = None) -> str:
        options = options or {}
        if options.get("encoding") != "base64":
            raise ValueError("this node takes only base64")
        transaction = VersionedTransaction.from_bytes(base64.b64decode(encoded))
        if not (transaction.signatures and all(transaction.verify_with_results())):
            raise RpcError(-32003, "Transaction signature verification failure")
        preflight = not options.get("skipPreflight")
        try:
            self._validator.run(transaction, preflight=preflight)
        except Rejected:
            if (
                preflight
            ):  # otherwise a real node says nothing, and the transaction just never lands
                raise
        return str(transaction.signatures[0])

    def _statuses(self, signatures: list[str], options: Options = None) -> object:
        _at_most(256, len(signatures))
        is_deep = (options or {}).get("searchTransactionHistory")
        oldest = 0 if is_deep else self._ledger.slot - 2 * BLOCKHASH_LIFE
        statuses = [
            {"slot": landed.slot, "confirmations": None, "confirmationStatus": "finalized"}
            | {name: landed.meta[name] for name in ("err", "status")}
            if landed and landed.slot >= oldest
            else None
            for landed in map(self._ledger.find, signatures)
        ]
        return self._at(statuses)

    def _signatures(self, address: str, options: Options = None) -> object:
        slot, options = self._slot(options), options or {}
        limit = _at_most(1000, options.get("limit") or 1000)
        until, before = (self._ledger.find(options.get(name) or "") for name in ("until", "before"))
        if (options.get("until") and not until) or (options.get("before") and not before):
            raise RpcError(-32020, "Transaction not found")
        found = self._ledger.mentioning(
            address, until.slot if until else -1, before.slot if before else slot + 1, limit
        )
        return [
            {"signature": landed.signature, "slot": landed.slot, "blockTime": landed.at}
            | {"err": landed.meta["err"], "memo": None, "confirmationStatus": "finalized"}
            for landed in found
        ]

    def _transaction(self, signature: str, options: Options = None) -> object:
        if (landed := self._ledger.find(signature)) is None:
            return None
        options, transaction = options or {}, VersionedTransaction.from_bytes(landed.raw)
        version, highest = transaction.version(), options.get("maxSupportedTransactionVersion")
        if isinstance(version, int) and (highest is None or highest < version):
            raise RpcError(
                -32015, f"Transaction version ({version}) is not supported by the client"
            )
        is_raw = options.get("encoding") == "base64"
        return {
            "slot": landed.slot,
            "blockTime": landed.at,
            "meta": landed.meta,
            "version": version if isinstance(version, int) else "legacy",
            "transaction": [base64.b64encode(landed.raw).decode(), "base64"]
            if is_raw
            else _as_json(transaction),
        }


def _as_json(transaction: VersionedTransaction) -> object:
    message = transaction.message
    return {
        "signatures": [*map(str, transaction.signatures)],
        "message": {
            "accountKeys": [*map(str, message.account_keys)],
            "header": json.loads(message.header.to_json()),
            "recentBlockhash": str(message.recent_blockhash),
            "instructions": [
                {"programIdIndex": step.program_id_index, "accounts": list(step.accounts)}
                | {"data": base58.b58encode(step.data).decode()}
                for step in message.instructions
            ],
        },
    }


def _at_most(limit: int, count: int) -> int:
    if count > limit:
        raise ValueError(f"at most {limit} at a time")
    return count


def create_app(node: Node) -> Starlette:
    """Requests are answered on the event loop, and so one at a time."""

    async def serve(request: Request) -> JSONResponse:
        try:
            body = await request.json()
        except (ValueError, RecursionError):
            body = None
        return JSONResponse(
            [*map(node.answer, body)] if isinstance(body, list) else node.answer(body)
        )

    return Starlette(routes=[Route("/", serve, methods=["POST"])], max_body_size=1024 * 1024)
