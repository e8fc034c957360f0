"""Whether each sample from a phone, a camera or a generator gets its expected result."""

from temporalio.client import Client

from benchmarks import samples
from benchmarks.client import Api
from benchmarks.figure import Figure
from cli.demo.pictures import draw_hills
from cli.stack.sandbox import Sandbox


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    if not (listed := samples.listed_samples()):
        print(f"skipped  {samples.MISSING}")
        return []
    scratch, buyer = sandbox.folder.scratch, await api.buyer()
    examples = {
        "image": draw_hills(0).content,
        "audio": samples.synthesize(scratch / "example.wav", "anoisesrc=d=1").read_bytes(),
        "video": samples.synthesize(scratch / "example.mp4", "testsrc2=d=1").read_bytes(),
    }
    wrong = []
    for sample, person in zip(listed, await api.contributors(len(listed)), strict=True):
        job_id = await api.media_job(buyer, sample.modality, examples[sample.modality])
        if not sample.is_answered_by(*await api.submit_file(job_id, person, sample.path)):
            wrong.append(sample.path.name)
    detail = f"{len(listed) - len(wrong)} of {len(listed)}, through the API. {' '.join(wrong)}"
    return [Figure("Samples with the expected result", 1 - len(wrong) / len(listed), detail, 1)]
