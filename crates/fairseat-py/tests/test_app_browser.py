"""The app in Chromium, by clicks alone."""

import os
import shlex
import shutil

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

MARKUP = "<img src=x onerror=\"document.title='broken'\"><b>Cy</b>"

SHEETS = {
    "Rooms": [["Export of 3 March"], [], ["Building", "Room for"], ["North", 1], ["South", 1]],
    "Wishes": [
        ["Kid no.", "Building", "Wish no."],
        ["007", "North", 1],
        ["007", "South", 2],
        ["008", "North", 1],
        ["008", "South", 2],
        ["009", "South", 1],
    ],
    "Kids": [
        ["Kid no.", "Known as", "Lives near", "Merit", "Speaks"],
        ["007", "Ann", "yes", 1, "English"],
        ["008", "Bea", "no", 9, "Spanish"],
        ["009", MARKUP, "no", 5, None],
    ],
}


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    program = os.environ.get("CHROMIUM") or next(found, None)
    assert program, "Chromium is needed; scripts/test installs it"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, app):
    """It fails the test if a script fails, breaks the content policy or asks another server."""
    page, faults = browser.new_page(), []
    expect.set_options(timeout=30_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda said: "Content Security" in said.text and faults.append(said.text))
    page.on("request", lambda asked: asked.url.startswith(app.address) or faults.append(asked.url))
    page.goto(app.address)
    yield page
    page.close()
    assert faults == []


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_label(label, exact=True).select_option(label=option)


def add(page, button, path):
    with page.expect_file_chooser() as chooser:
        click(page, button)
    chooser.value.set_files(path)


def sees(page, text):
    """Waits for the text, and then checks the page's accessibility."""
    expect(page.get_by_text(text).first).to_be_visible()
    faults = Axe().run(page, options={"iframes": False}).response["violations"]
    assert [(own["id"], own["nodes"][0]["html"]) for own in faults] == []


def write_workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def seats(folder):
    rows = (folder / "assignment.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    return [row.split(",")[:2] for row in rows]


def assert_the_command_repeats(page, app, command, monkeypatch, number):
    click(page, "Record", "link")
    sees(page, "The command that repeats it")
    name, first, *words = shlex.split(page.locator("#command").inner_text())
    assert name == "fairseat"
    with monkeypatch.context() as patch:
        patch.chdir(app.folder)
        command(first, *words)
    own, again = app.folder / f"results/{number}", app.folder / words[-1]
    # The records differ in the time, and in where the inputs lay.
    files = [
        {p.relative_to(at): p.read_bytes() for p in at.rglob("*.*") if p.name != "run.json"}
        for at in [own, again]
    ]
    assert files[0] == files[1] and len(files[0]) >= 6


def test_from_a_messy_workbook_to_a_second_round(page, app, command, monkeypatch, tmp_path):
    sees(page, "Add your files")
    add(page, "Choose files", write_workbook(tmp_path / "export (final).xlsx", SHEETS))
    choose(page, "What Rooms holds", "Schools and their seats")
    choose(page, "What Wishes holds", "Applications: each student's choices")
    choose(page, "What Kids holds", "Students: consent and other details")
    sees(page, "What each holds")

    click(page, "Check the columns", "link")
    sees(page, "problem")
    choose(page, "Role of Building in the schools", "School")
    choose(page, "Role of Room for in the schools", "Seats")
    choose(page, "Role of Kid no. in the applications", "Student")
    choose(page, "Role of Wish no. in the applications", "Rank of choice")
    sees(page, "3 students, 2 schools")
    sees(page, MARKUP)

    click(page, "Write the rules", "link")
    for criterion in ["Lives near", "Merit"]:
        choose(page, "New criterion", criterion)
        click(page, "Add the criterion")
    choose(page, "Direction of criterion 2", "Highest first")
    expect(page.locator(".beside")).to_contain_text("highest")
    sees(page, "What these rules say")

    click(page, "Go to the draw", "link")
    page.get_by_label("Seed", exact=True).fill("ten dice")
    sees(page, "Publish this digest")
    published = page.locator("pre").inner_text()
    click(page, "Assign the seats")
    expect(page.frame_locator("iframe").get_by_text("What this method promises")).to_be_visible()
    sees(page, "Result 1: Report")
    assert (app.folder / "policy.toml").read_text() == 'order = ["lives_near", "merit desc"]\n'
    # Ann lives near, and of the other two Bea has more merit.
    assert seats(app.folder / "results/1") == [["007", "North"], ["008", "South"], ["009", ""]]
    assert_the_command_repeats(page, app, command, monkeypatch, 1)
    command("verify --expect-inputs", published, app.folder / "results/1")

    click(page, "Letters and downloads", "link")
    choose(page, "Call each student by", "Known as")
    choose(page, "Each family's language is in", "Speaks")
    page.get_by_text("Change the wording").click()
    (tmp_path / "en (1).ftl").write_text("closing = Ring us.\n")
    add(page, "Choose a wording", tmp_path / "en (1).ftl")
    sees(page, "In use: en.ftl")
    click(page, "Write the letters")
    sees(page, "The letters are ready")
    with page.expect_popup() as opened:
        click(page, "letters.html", "link")
    sees(opened.value, "Bea tiene un cupo en South")
    expect(opened.value.get_by_text(f"Dear family of {MARKUP},")).to_be_visible()
    expect(opened.value.get_by_text("Ring us.")).to_have_count(2)
    opened.value.close()
    click(page, "Make the workbook")
    with page.expect_download() as download:
        click(page, "result-1.xlsx", "link")
    with open(download.value.path(), "rb") as file:
        assert openpyxl.load_workbook(file)["assignment"]["A2"].value == "007"

    click(page, "Look up", "link")
    page.get_by_label("Student or school").fill("cy")
    click(page, f"{MARKUP} (009)")
    sees(page, f"{MARKUP} has not been given a seat.")
    assert page.locator("main img, main b").count() == 0
    click(page, "South")
    sees(page, "Waiting: 1")

    click(page, "Next round", "link")
    (tmp_path / "replies.csv").write_text("Kid no.,Said\n007,withdraw\n008,perhaps\n")
    add(page, "Choose the responses", tmp_path / "replies.csv")
    choose(page, "Role of Said in the responses", "Response")
    click(page, "Run round 2")
    sees(page, "There is a problem")
    expect(page.get_by_role("alert").locator("mark")).to_have_text("perhaps")
    (tmp_path / "mended.csv").write_text("student,response\n007,withdraw\n008,wait\n")
    add(page, "Choose the responses", tmp_path / "mended.csv")
    expect(page.get_by_label("Role of response in the responses")).to_be_visible()
    page.reload()
    click(page, "Run round 2")
    sees(page, "Result 2: Report")
    assert seats(app.folder / "results/2") == [["007", ""], ["008", "North"], ["009", "South"]]
    assert_the_command_repeats(page, app, command, monkeypatch, 2)
    click(page, "Verify this result")
    sees(page, "Verified")


def test_the_example_and_what_else_it_could_have_given(page, app):
    click(page, "Open the example")
    sees(page, "24 students")
    click(page, "Write the rules", "link")
    sees(page, "What these rules say")
    click(page, "Go to the draw", "link")
    click(page, "Assign the seats")
    sees(page, "Enter a seed")
    click(page, "Draw one for me")
    expect(page.get_by_label("Seed", exact=True)).not_to_be_empty()
    click(page, "Assign the seats")
    click(page, "What if", "link")
    click(page, "Compare the methods")
    sees(page, "The methods side by side")
    click(page, "Draw the curve")
    expect(page.frame_locator("iframe").locator("svg").first).to_be_visible()

    click(page, "write the proposed rules", "link")
    click(page, "Remove criterion 1")
    click(page, "Edit as text")
    text = page.get_by_label("The text of proposal.toml")
    proposal = text.input_value()
    assert 'order = ["distance"]\n' in proposal and "sibling_offered" not in proposal
    text.fill(proposal.replace('for = "low_income"', 'for = "low_incme"'))
    sees(page, "low_incme")
    expect(page.get_by_role("alert")).to_contain_text("low_income")
    text.fill(proposal)
    click(page, "Back to the comparison", "link")
    click(page, "Compare the rules")
    sees(page, "The present rules against the proposed")
    assert "sibling_offered" in (app.folder / "policy.toml").read_text()
    page.reload()
    click(page, "Results", "link")
    sees(page, "Result 1")


def add_tables(page, tmp_path, tables):
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    add(page, "Choose files", [tmp_path / f"{name}.csv" for name in tables])
    click(page, "Check the columns", "link")


def draw(page):
    expect(page.get_by_role("heading", name="The files can be read")).to_be_visible()
    click(page, "Draw", "link")
    page.get_by_label("Seed", exact=True).fill("1")
    click(page, "Assign the seats")
    sees(page, "Result 1: Report")


def test_each_matrix_has_its_own_kind_of_cells(page, app, tmp_path):
    tables = {
        "schools": "school,capacity\nHill,1\nLake,1\n",
        "applications": "student,Hill,Lake\nAnn,1,2\nBea,1,2\n",
        "priorities": "student,Hill,Lake\nAnn,61.5,70\nBea,88,75\n",
    }
    add_tables(page, tmp_path, tables)
    page.get_by_text("More about these files", exact=True).click()
    label = "Where a row of the {} has a whole list, its cells hold"
    choose(page, label.format("applications"), "Ranks, where 1 is best")
    choose(page, label.format("priorities"), "Scores, where high is best")
    draw(page)
    assert seats(app.folder / "results/1") == [["Ann", "Lake"], ["Bea", "Hill"]]


def test_two_columns_make_one_id(page, app, tmp_path):
    tables = {
        "schools": "site,year,capacity\nHill,4,1\nHill,5,1\n",
        "applications": "given,kin,site,year,rank\nAnn,Lee,Hill,5,1\nAnn,Ray,Hill,4,1\n",
    }
    add_tables(page, tmp_path, tables)
    roles = {"given": "Student", "kin": "Student", "site": "School", "year": "School"}
    for header, role in roles.items():
        choose(page, f"Role of {header} in the applications", role)
    sees(page, "2 students, 2 schools")
    page.reload()
    draw(page)
    assert seats(app.folder / "results/1") == [["Ann Lee", "Hill 5"], ["Ann Ray", "Hill 4"]]
