"""The workflows that belong to no kind of job, declared as a kind declares its own."""

from uuid import UUID

from activities.accounts.claims import ClaimActivities
from activities.commands.approvals import ApprovalActivities
from activities.commands.commands import CommandActivities
from activities.commands.orders import OrderActivities
from activities.events.deliveries import DeliveryActivities
from activities.events.mail import MailActivities
from activities.media.disposal import DisposalActivities
from activities.media.uploads import UploadActivities
from activities.money.payouts import PayoutActivities
from activities.money.top_ups import TopUpActivities
from activities.notices.notices import NoticeActivities
from domain.commands.commands import Command, UploadExample, Withdraw
from domain.commands.lifecycles import (
    APPROVAL,
    CLAIM,
    DELIVERY,
    MAIL,
    NOTICES,
    PAYOUT,
    PUSH,
    SWEEP,
    TOP_UP,
    UPLOAD,
)
from domain.commands.messages import DEPOSIT_WATCHER_ID, VERDICT, PayoutRun, Sweeps, UploadRun
from domain.money import money
from workflows.accounts.claim import ClaimWorkflow
from workflows.commands.approval import ApprovalWorkflow
from workflows.commands.errand import ErrandWorkflow
from workflows.events.delivery import DeliveryWorkflow
from workflows.events.mail import MailWorkflow
from workflows.kind import Handover, Kind, Run, plain_run
from workflows.media.upload import UploadWorkflow
from workflows.money.deposit_watcher import DepositWatcherWorkflow
from workflows.money.payout import PayoutWorkflow
from workflows.money.top_up import TopUpWorkflow
from workflows.money.transfer import SweepWorkflow
from workflows.notices.notices import NoticesWorkflow
from workflows.notices.push import PushWorkflow

DEPOSIT_WATCHER = Run(DepositWatcherWorkflow, Sweeps(), DEPOSIT_WATCHER_ID, "Deposit watcher")


def _payout(payout_id: UUID) -> Run:
    argument = PayoutRun(payout_id=payout_id)
    return Run(PayoutWorkflow, argument, PAYOUT.workflow_id(payout_id), "Payout")


def _withdraw(command: Command) -> Handover:
    amount = money.dollars(Withdraw.model_validate(command.payload).amount_micros)
    argument = PayoutRun(payout_id=command.id, is_new=True)
    run = Run(PayoutWorkflow, argument, PAYOUT.workflow_id(command.id), f"Payout of {amount}")
    return Handover(run, VERDICT)


def _upload(command: Command) -> Handover:
    argument = UploadRun(upload_id=command.id, gate_queue=command.order.gate_queue)
    return Handover(Run(UploadWorkflow, argument, UPLOAD.workflow_id(command.id), "Example upload"))


ENGINE = Kind(
    activities=lambda db, blobs, settings: (
        ApprovalActivities(db, settings),
        ClaimActivities(db),
        CommandActivities(db),
        DeliveryActivities(db),
        DisposalActivities(db, blobs),
        MailActivities(db, settings),
        NoticeActivities(db, settings),
        OrderActivities(db, blobs, settings),
        PayoutActivities(db, settings),
        TopUpActivities(db, settings),
        UploadActivities(db),
    ),
    workflows=(
        ApprovalWorkflow,
        ClaimWorkflow,
        DeliveryWorkflow,
        DepositWatcherWorkflow,
        ErrandWorkflow,
        MailWorkflow,
        NoticesWorkflow,
        PayoutWorkflow,
        PushWorkflow,
        SweepWorkflow,
        TopUpWorkflow,
        UploadWorkflow,
    ),
    runs={
        APPROVAL: plain_run(ApprovalWorkflow, APPROVAL, "Request for a co-signature"),
        CLAIM: plain_run(ClaimWorkflow, CLAIM, "Claim on an agent's account"),
        DELIVERY: plain_run(DeliveryWorkflow, DELIVERY, "Webhook delivery"),
        MAIL: plain_run(MailWorkflow, MAIL, "Mail"),
        NOTICES: plain_run(NoticesWorkflow, NOTICES, "A person's notices"),
        PAYOUT: _payout,
        PUSH: plain_run(PushWorkflow, PUSH, "Web push"),
        SWEEP: plain_run(SweepWorkflow, SWEEP, "Sweep to the treasury"),
        TOP_UP: plain_run(TopUpWorkflow, TOP_UP, "Top-up"),
    },
    handovers={UploadExample.kind: _upload, Withdraw.kind: _withdraw},
)
