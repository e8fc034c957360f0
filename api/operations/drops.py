"""What senders and entrants do with drops."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import PurePath
from uuid import UUID

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from api.operations.commands import checking_first, execute
from api.operations.kind import Kind
from api.operations.moderation import screen
from domain.accounts.accounts import Caller, Scope
from domain.commands.approvals import Asker
from domain.drops import orders, variables
from domain.drops.attachments import OPAQUE, Attachment
from domain.drops.changes import DropChanges
from domain.drops.drops import MAX_ENTRY_CHARACTERS, Brief, Drop, DropClaim, DropStatus, Placing
from domain.errors import Blocked, Forbidden, Invalid, NotFound
from domain.ids import new_id
from domain.media.media import Format, Media, Modality, Purpose, Screening
from domain.sealing import Key, Keyring
from domain.settings import Mode, variable
from domain.text import is_blank
from store.accounts import blocks, consents, mailboxes
from store.database import Connection
from store.drops import attachments, drops
from store.drops.records import NAME
from store.events import keyring


def check_may_enter(caller: Caller) -> None:
    """Agents compete too, with the key of their own claimed account."""
    caller.require_claimed("enter drops")
    caller.require(Scope.WORK_WRITE, Scope.JOBS_WRITE)
    check_is_own_key(caller)


def check_is_own_key(caller: Caller) -> None:
    if caller.account.id != caller.person.id:
        raise Forbidden("A team's key cannot enter drops. Use a key of your own account.")


def party_id(caller: Caller | None, drop: Drop) -> UUID | None:
    """Whose view of it they get. A team shares the drops that it sent, but nobody's claims."""
    if caller is None or caller.account.id not in (caller.person.id, drop.account_id):
        return None
    return caller.account.id


async def upload(gateway: Gateway, caller: Caller, file: ReceivedFile | None) -> Attachment:
    if file is None or not (size_bytes := file.path.stat().st_size):
        raise Invalid("Send a file that is not empty, as multipart, in the field `file`")
    async with gateway.db.connection() as conn:
        await attachments.check_room(conn, caller.account.id)
    name = file.name or "file"
    attachment = Attachment(id=new_id(), name=name, size_bytes=size_bytes, content_type=OPAQUE)
    key = f"{Purpose.ATTACHMENT}/{attachment.id}"
    if file.is_picture:
        wanted = Format.PNG if PurePath(name).suffix.lower() == ".png" else Format.JPEG
        screening = Screening(purpose=Purpose.ATTACHMENT, modality=Modality.IMAGE, formats=[wanted])
        order = orders.ScreenAttachment(screening=screening, sha256=file.sha256)
        clean = Media.model_validate((await execute(gateway, caller, order, file=file)).outcome)
        name, key = f"{PurePath(name).stem}.{wanted.extension}", clean.key
        attachment = Attachment(
            id=clean.id, name=name, size_bytes=clean.size_bytes, content_type=wanted
        )
    async with gateway.db.connection() as conn:  # first, so that no blob lacks its row
        await attachments.add(conn, attachment, caller.account.id, key, gateway.now())
    if not file.is_picture:
        await gateway.blobs.put(key, file.path)
    return attachment


async def create(
    gateway: Gateway,
    caller: Caller,
    brief: Brief,
    env: Mapping[str, str],
    attachment_ids: Sequence[UUID],
    key: str | None,
) -> Drop:
    """It is not yet paid for, unless this repeats an earlier request."""
    await screen(gateway, caller, brief.wording, key)
    sealed = variables.seal(await _sealing_key(gateway), caller.account.id, env) if env else None
    order = orders.CreateDrop(brief=brief, sealed_variables=sealed, attachment_ids=attachment_ids)
    return await sent(gateway, caller, (await execute(gateway, caller, order, key)).id)


async def pay(gateway: Gateway, caller: Caller, drop_id: UUID) -> Drop:
    await sent(gateway, caller, drop_id)
    await execute_or_ask(gateway, caller, orders.PayDrop(asker=Asker.of(caller), drop_id=drop_id))
    return await sent(gateway, caller, drop_id)


async def cancel(gateway: Gateway, caller: Caller, drop_id: UUID) -> Drop:
    await sent(gateway, caller, drop_id)
    await execute(gateway, caller, orders.CancelDrop(drop_id=drop_id))
    return await sent(gateway, caller, drop_id)


async def rank(gateway: Gateway, caller: Caller, drop_id: UUID, ranking: Sequence[Placing]) -> Drop:
    await sent(gateway, caller, drop_id)
    await execute(gateway, caller, orders.RankDrop(drop_id=drop_id, ranking=ranking))
    return await sent(gateway, caller, drop_id)


async def sent(gateway: Gateway, caller: Caller, drop_id: UUID) -> Drop:
    async with gateway.db.snapshot() as tx:
        return await drops.get(tx, drop_id, caller.account.id)


async def visible(gateway: Gateway, caller: Caller | None, drop_id: UUID) -> Drop:
    """To anyone while it is open, and after that to its sender and those who claimed it."""
    async with gateway.db.snapshot() as tx:
        drop = await drops.get(tx, drop_id)
        is_blocked = caller and await blocks.is_blocked(tx, drop.account_id, caller.person.id)
    viewer_id = party_id(caller, drop)
    is_party = viewer_id == drop.account_id or drop.claim_of(viewer_id)
    if not (is_party or (drop.status is DropStatus.OPEN and drop.is_sender_active)):
        raise NotFound("There is no such drop")
    if is_blocked and not is_party:
        raise Blocked
    return drop.as_seen_by(viewer_id)


async def variables_for(gateway: Gateway, caller: Caller, drop: Drop) -> dict[str, str] | None:
    now = gateway.now()
    if not (drop.is_open(now) and drop.is_claimed_by(party_id(caller, drop), now)):
        return None
    sealed = drop.sealed_variables
    return variables.unseal(await _keys(gateway), drop.account_id, sealed) if sealed else {}


async def claim(gateway: Gateway, caller: Caller, drop_id: UUID, agent_id: str | None) -> DropClaim:
    """A claim moves no money and no deadline, so it needs no workflow: the drop's lock decides."""
    async with gateway.db.transaction() as tx:
        changes, made = await _claiming(gateway, tx, caller, drop_id, agent_id, lock=True)
        await drops.save(tx, changes)
    return made


async def enter(gateway: Gateway, caller: Caller, order: orders.EnterDrop, key: str | None) -> Drop:
    """The entry that closes a drop waits a little for the judge."""
    if len(order.text) > MAX_ENTRY_CHARACTERS or (
        is_blank(order.text) and not order.attachment_ids
    ):
        raise Invalid(f"An entry has files, or text of up to {MAX_ENTRY_CHARACTERS:,} characters")
    async with gateway.db.connection() as conn, checking_first(conn, caller, key):
        await _claiming(gateway, conn, caller, order.drop_id, None, lock=False)
    await execute(gateway, caller, order, key)

    async def is_judged() -> bool:
        return (await visible(gateway, caller, order.drop_id)).status is not DropStatus.JUDGING

    seconds = gateway.settings.answer_within_seconds
    await gateway.db.notifications.wait_until(order.drop_id, is_judged, seconds)
    return await visible(gateway, caller, order.drop_id)


async def _claiming(
    gateway: Gateway,
    conn: Connection,
    caller: Caller,
    drop_id: UUID,
    agent_id: str | None,
    *,
    lock: bool,
) -> tuple[DropChanges, DropClaim]:
    drop = await drops.get(conn, drop_id, lock=lock)
    is_own_job = await mailboxes.is_own_job(conn, drop.account_id, caller.person.id)
    account_ids = await mailboxes.account_ids(conn, caller.person.id)
    changes = DropChanges(drop, gateway.settings, gateway.now())
    made = changes.claim(
        caller.person.id,
        agent_id,
        is_own_job=is_own_job,
        account_ids=account_ids,
        is_blocked_by_sender=await blocks.is_blocked(conn, drop.account_id, caller.person.id),
    )
    if not drop.is_claimed_by(made.person_id, changes.now):
        await consents.check_may_start(
            conn, made.person_id, drop.id, drop.consent_request, gateway.settings
        )
    return changes, made


async def _sealing_key(gateway: Gateway) -> Key:
    keys = await _keys(gateway)
    if keys.configured is None and gateway.settings.mode is Mode.PRODUCTION:
        raise Invalid(
            f"envVars are off here, until the operator sets {variable('encryption_secret')}"
        )
    return keys.current


async def _keys(gateway: Gateway) -> Keyring:
    async with gateway.db.connection() as conn:
        return await keyring.load(conn, gateway.settings)


async def _check_sees_job(gateway: Gateway, caller: Caller, drop_id: UUID) -> None:
    with suppress(Blocked):  # a sender cannot silence someone by blocking them
        await visible(gateway, caller, drop_id)


DROPS = Kind(name=NAME, check_sees_job=_check_sees_job)
