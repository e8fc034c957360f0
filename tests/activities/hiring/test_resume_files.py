import io
import zipfile
from itertools import zip_longest

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from fpdf import FPDF
from hypothesis import given
from hypothesis import strategies as st

from activities.hiring import resumes
from activities.hiring.resume_text import Unreadable, text_of
from domain.errors import UnreadableResume
from domain.hiring.resumes import read_resume

TOP = ["Zoë Exámple", "Data Annotator", "Madrid, Spain | +1 415 555 0134 | zoe@example.com"]
FIRST_JOB = ["Image Annotator, Example Labs", "2021 - Present"]
MAIN = [
    "Experience",
    ", ".join(FIRST_JOB),
    "- Drew bounding boxes on photos.",
    "Tools: CVAT",
    "Clerk, Example Shop, Jan 2018 - Mar 2020",
    "- Kept the stock.",
]
SIDE = ["Languages", "Spanish (native)", "English (C1)", "Education", "BA, Example College, 2017"]
LINES = TOP + MAIN + SIDE
TEXT = "\n".join(LINES)


def profile_in(content):
    return read_resume(text_of(content), 2026)


def pdf(*columns, password=None):
    """Written row by row, so that the columns are interleaved in the file."""
    document = FPDF()
    if password is not None:
        document.set_encryption(owner_password="owner", user_password=password)
    document.add_page()
    for row, cells in enumerate(zip_longest(*columns, fillvalue="")):
        for column, cell in enumerate(cells):
            document.set_font("helvetica", size=18 if cell == TOP[0] else 8)
            document.text(10 + 90 * column, 20 + 8 * row, cell)
    return bytes(document.output())


def word(build):
    document, file = docx.Document(), io.BytesIO()
    build(document)
    document.save(file)
    return file.getvalue()


def write(container, lines):
    for line in lines:
        container.add_paragraph(line)


def in_a_header_and_columns(document):
    header = document.sections[0].header
    write(header.add_table(1, 1, 1000).cell(0, 0), TOP)
    for cell, lines in zip(document.add_table(1, 2).rows[0].cells, (SIDE, MAIN), strict=True):
        write(cell, lines)


def in_rows(document):
    write(document, [*TOP, MAIN[0]])
    for rows, after in (
        ([FIRST_JOB[::-1]], [*MAIN[2:], SIDE[0]]),
        ([("Spanish", "Native"), ("English", "C1")], SIDE[3:]),
    ):
        table = document.add_table(0, 2)
        for row in rows:
            for cell, text in zip(table.add_row().cells, row, strict=True):
                cell.text = text
        write(document, after)


def in_a_text_box(document):
    controls = (
        f"<w:p><w:sdt><w:sdtContent><w:r><w:t>{line}</w:t></w:r></w:sdtContent></w:sdt></w:p>"
        for line in TOP + MAIN
    )
    box = f"<w:txbxContent>{''.join(controls)}</w:txbxContent>"
    both = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    run = f'<w:r {nsdecls("w")} xmlns:mc="urn:mc">{both}</w:r>'
    document.add_paragraph()._p.append(parse_xml(run))
    write(document, SIDE)


def zipped(size):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("word/document.xml", bytes(size))
    return file.getvalue()


def test_a_resume_fills_a_profile():
    found = profile_in(TEXT.encode())
    assert (found.first_name, found.last_name, found.title) == ("Zoë", "Exámple", "Data Annotator")
    assert (found.city, found.country, found.phone) == ("Madrid", "ES", "+1 415 555 0134")
    assert [(one.language, one.proficiency) for one in found.languages] == [
        ("Spanish", "NATIVE"),
        ("English", "FLUENT"),
    ]
    assert [(e.kind, e.title, e.place, e.from_year, e.to_year) for e in found.entries] == [
        ("labeling", "Image Annotator", "Example Labs", 2021, None),
        ("work", "Clerk", "Example Shop", 2018, 2020),
        ("education", "BA", "Example College", 2017, 2017),
    ]
    assert (found.software, found.label_types) == (("CVAT",), ("Bounding Box",))
    assert (found.data_types, found.level) == (("Image",), "EXPERT")


SAVED = {
    **{
        encoding: lambda encoding=encoding: "\r\n".join(LINES).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "utf-8 with a stray byte": lambda: TEXT.encode().replace(b"@", b"\x92@"),
    "pdf": lambda: pdf(LINES),
    "pdf locked against changes": lambda: pdf(LINES, password=""),
    "pdf in columns": lambda: pdf(TOP + MAIN, SIDE),
    "pdf with a sidebar": lambda: pdf(SIDE, TOP + MAIN),
    "docx": lambda: word(lambda document: write(document, LINES)),
    "docx in a header and columns": lambda: word(in_a_header_and_columns),
    "docx in rows": lambda: word(in_rows),
    "docx in a text box": lambda: word(in_a_text_box),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_is_saved_the_profile_is_the_same(how):
    assert profile_in(SAVED[how]()) == profile_in(TEXT.encode())


@pytest.mark.parametrize(
    "layout",
    ["{0}\n{1}\n{2}", "{0}\n{1} | {2}", "{0} at {1}\n{2}", "{2}\n{0}\n{1}", "{0}\t{2}\n{1}"],
)
def test_a_job_is_read_in_any_usual_layout(layout):
    jobs = [("Rater", "Example Inc.", "2021 \u2013 2023"), ("Clerk", "Shop", "03/2018 to 05/2020")]
    text = "EXPERIENCE\n" + "".join(layout.format(*job) + "\n• Did it\n" for job in jobs)
    assert [(e.title, e.place, e.description) for e in read_resume(text, 2026).entries] == [
        (title, place, "Did it") for title, place, _ in jobs
    ]


@pytest.mark.parametrize(
    ("lines", "title", "place"),
    [
        ("Tern Freight, Payroll Clerk\n2019 - 2021", "Payroll Clerk", "Tern Freight"),
        ("Tern\nPayroll Clerk\nAkron, Ohio\n2019 - 2021", "Payroll Clerk", "Tern"),
        ("Tern\tTampa, FL\nPayroll Clerk\t2019 - 2021", "Payroll Clerk", "Tern"),
        ("Payroll Clerk at Tern, Smallville, 2019 - 2021", "Payroll Clerk", "Tern"),
        ("Jan 2019 to date: Service Agent at Safaricom", "Service Agent", "Safaricom"),
        ("Payroll Clerk | Nairobi | 2019 - 2021", "Payroll Clerk", ""),
        ("Payroll Clerk\nTern\nSmallville\n2019 - 2021", "Payroll Clerk", ""),
        ("Tern Ltd\nSommelier\n2019 - 2021", "", "Tern Ltd"),
        ("Tern\nSommelier\n2019 - 2021", "", ""),
    ],
)
def test_a_name_is_placed_by_what_it_is_or_left_in_the_description(lines, title, place):
    [entry] = read_resume(f"W O R K  H I S T O R Y\n{lines}", 2026).entries
    assert (entry.title, entry.place, entry.from_year) == (title, place, 2019)
    assert entry.description == ("" if title and place else lines)


def test_a_campus_is_part_of_its_school_and_a_field_may_name_its_experience():
    text = (
        "Clinical Experience\nStaff Nurse, Tern Hospital, 2019\n"
        "Education\nB.S. in Statistics, University of Texas at Austin, 2018"
    )
    assert [(one.title, one.place) for one in read_resume(text, 2026).entries] == [
        ("Staff Nurse", "Tern Hospital"),
        ("B.S. in Statistics", "University of Texas at Austin"),
    ]


def test_studies_need_no_year_and_a_name_may_be_one_word():
    found = read_resume("TAM\nPayroll Clerk\nEducation\nTern University\nMSc Botany", 2026)
    assert (found.first_name, found.last_name, found.title) == ("Tam", "", "Payroll Clerk")
    assert [(one.title, one.place) for one in found.entries] == [("MSc Botany", "Tern University")]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pdf([]), "scan"),
        (lambda: pdf(LINES, password="secret"), "password"),
        (lambda: zipped(51 * 1024 * 1024), "too large"),
        (lambda: b"\xd0\xcf\x11\xe0\x00", "locked Word file"),
        (lambda: b"\xff\xd8\xff\xe0\x00", "picture"),
        (lambda: bytes(range(256)), "not a document"),
        (lambda: b"", "no text"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(make, cause):
    with pytest.raises(Unreadable, match=cause):
        text_of(make())


@pytest.mark.parametrize("how", ["utf-16", "pdf", "docx"])
async def test_another_process_reads_the_file(how):
    assert (await resumes.text_in(SAVED[how]())).strip() == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"{\\rtf1", "RTF"), (b"%PDF-1.7 cut short", "damaged"), (zipped(9)[:40], "damaged")],
    ids=["rtf", "pdf", "docx"],
)
async def test_its_refusal_or_its_crash_becomes_a_clear_refusal(content, cause):
    with pytest.raises(UnreadableResume) as refusal:
        await resumes.text_in(content)
    assert cause in refusal.value.detail


async def test_a_process_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(resumes, "_SECONDS", 0)
    with pytest.raises(UnreadableResume) as refusal:
        await resumes.text_in(b"text")
    assert "too long" in refusal.value.detail


@given(st.lists(st.sampled_from(LINES) | st.text(max_size=20), max_size=12))
def test_any_text_gives_a_profile(lines):
    read_resume("\n".join(lines), 2026).model_dump_json()
