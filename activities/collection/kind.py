"""What the engine knows of collection jobs' orders."""

from activities.collection import bonuses, plans, rulings
from activities.collection.projects import lifecycles, orders
from activities.collection.projects.imports.plans import plan_adding
from activities.kind import Arrival, Kind, Rivals
from domain.collection.contributors.bonuses import PayBonus
from domain.collection.orders import EditJob, Overturn, PostJob, Submit
from domain.collection.projects.orders import (
    AddItems,
    CreateProject,
    DeleteProject,
    SendAnswerFile,
    StartProject,
    StopProject,
)
from domain.commands.commands import Command
from store.collection import admission, jobs
from store.collection.records import NAME
from store.database import Connection


async def _rivals(conn: Connection, command: Command, file: Arrival) -> Rivals:
    job = await jobs.get(conn, Submit.model_validate(command.payload).job_id)
    ids = await admission.rival_file_ids(conn, job, command.account_id, file.now)
    return Rivals(ids, job.example.id if job.example else None)


COLLECTION = Kind(
    name=NAME,
    quick={CreateProject: orders.create, StopProject: orders.stop, DeleteProject: orders.delete},
    planners={
        StartProject: orders.plan_start,
        AddItems: plan_adding,
        PostJob: plans.plan_posting,
        EditJob: plans.plan_edit,
        Overturn: plans.plan_overturn,
        PayBonus: bonuses.plan_bonus,
    },
    rivals={Submit: _rivals, SendAnswerFile: lifecycles.rivals},
    take_job_down=rulings.take_job_down,
    take_work_down=rulings.take_work_down,
    pay_appeal=rulings.pay_appeal,
    void_work=rulings.void_work,
)
