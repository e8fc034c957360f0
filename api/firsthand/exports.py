"""A scored job's paid files, as a dataset."""

from fastapi import APIRouter
from fastapi.responses import StreamingResponse

from api.exports import WantedExport, respond
from api.firsthand.wire import JobId
from api.gateway import TheGateway
from api.opendojo.access import Downloader
from api.operations import scored as operations
from api.tars import AS_TAR
from domain.errors import Invalid
from domain.media.datasets import Dataset
from domain.media.media import Modality
from store.scored import exports

router = APIRouter(tags=["jobs"])


@router.get("/jobs/{job_id}/export", response_class=StreamingResponse, responses=AS_TAR)
async def export_job(
    gateway: TheGateway,
    caller: Downloader,
    wanted: WantedExport,
    job_id: JobId,
    modality: Modality | None = None,
) -> StreamingResponse:
    """A dataset has one kind of file, so a job that takes several needs `modality`."""
    terms = (await operations.owned(gateway, caller, job_id)).terms
    if modality is None and len(terms.modalities) > 1:
        raise Invalid(f"Give a modality: {' or '.join(terms.modalities)}")
    dataset = Dataset(
        job_id=job_id,
        title=terms.heading,
        description=terms.description,
        license=terms.license,
        permitted_use=terms.consent_request.permitted_use,
        modality=modality or terms.modalities[0],
        **wanted.terms,
    )
    return await respond(gateway, dataset, exports.source(gateway.db, dataset), wanted.skip)
