"""The examples of the manual: jobs load, command lines parse, and Python runs, on short versions of the jobs."""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import entworm
from entworm import cli
from launching import BULK, SLAB, write_job

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
RELEASED = sorted(ROOT.glob("tests/released/docs/*.md"))


def blocks(page, language):
    return re.findall(rf"^```(?:{language})\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    """The arguments of each call of entworm in a shell block."""
    shell = "".join(blocks(page, "sh|bash")).replace("\\\n", " ")
    calls = re.findall(
        r"^(?:[^#\n]*[ /])?entworm +((?:run|gather|merge|status|check|report|figure|bench)\b[^#|&>;\n]*)", shell, re.M
    )
    return [shlex.split(call) for call in calls]


def pages_with(language):
    pages = [page for page in PAGES + RELEASED if blocks(page, language) and not blocks(page, "diff")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def shorten(text):
    job = yaml.safe_load(text)
    job["scans"] = {name: scan | {"stop": {"updates": 300}, "thermalise": 30} for name, scan in job["scans"].items()}
    return yaml.safe_dump(job, sort_keys=False)


@pytest.mark.parametrize("path", sorted(ROOT.glob("jobs/*.yaml")), ids=lambda path: path.name)
def test_shipped_jobs_load(path):
    assert entworm.load_job(path).tasks


@pages_with("yaml")
def test_job_examples_load(page, tmp_path):
    for text in blocks(page, "yaml"):
        if "scans:" in text:
            (tmp_path / "job.yaml").write_text(text, encoding="utf-8")
            assert entworm.load_job(tmp_path / "job.yaml").tasks
        else:
            assert yaml.safe_load(text)


@pages_with("sh|bash")
def test_command_lines_parse(page):
    for arguments in commands(page):
        job = vars(cli._parser().parse_args(arguments)).get("job", "")
        named_here = any(text.startswith(f"# {job}\n") for text in blocks(page, "yaml"))
        assert not job.startswith("jobs/") or named_here or (ROOT / job).is_file()


@pytest.fixture(scope="module")
def finished():
    """Job text -> output folder, so that pages share their runs."""
    return {}


@pages_with("python")
def test_python_examples_run(page, tmp_path, finished):
    """A page's blocks share a namespace. They find the output of its `entworm run` lines that they mention."""
    jobs = {f"jobs/{path.name}": path.read_text(encoding="utf-8") for path in ROOT.glob("jobs/*.yaml")}
    jobs |= {name[1]: text for text in blocks(page, "yaml") if (name := re.match(r"# (\S+\.yaml)\n", text))}
    examples, namespace = blocks(page, "python"), {}
    with contextlib.chdir(tmp_path):
        for name, text in jobs.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(shorten(text), encoding="utf-8")
        for call in map(cli._parser().parse_args, commands(page)):
            if call.command == "run" and call.out in "".join(examples):
                if earlier := finished.get(jobs[call.job]):
                    shutil.copytree(earlier, call.out, dirs_exist_ok=True)
                assert entworm.run(call.job, call.out).rows
                finished[jobs[call.job]] = Path(call.out).resolve()
        for number, code in enumerate(examples, start=1):
            exec(compile(code, f"{page.name}, Python block {number}", "exec"), namespace)


def example(words):
    [code] = [block for block in blocks(ROOT / "docs" / "output.md", "python") if words in block]
    return code


def test_the_pyerrors_example_runs_on_a_job_with_correlators(tmp_path, capsys):
    scans = {"slab": SLAB, "two-point": {**BULK, "correlators": True, "stop": {"updates": 300}}}
    results = entworm.run(write_job(tmp_path, **scans), tmp_path)
    capsys.readouterr()
    with contextlib.chdir(tmp_path):
        exec(example("load_json"), {"results": results})
    assert capsys.readouterr().out.startswith("0.3 0.3")


def test_the_pandas_example_keeps_keys_and_names_as_text(tmp_path):
    namespace, folder = {}, tmp_path / "runs" / "quickstart"
    folder.mkdir(parents=True)
    (folder / "results.csv").write_text("scan,space,value,warning,point\nNA,4,0.1,,6719753e75228858\n")
    with contextlib.chdir(tmp_path):
        exec(example("read_csv"), namespace)
    assert list(namespace["table"].iloc[0]) == ["NA", "4", 0.1, "", "6719753e75228858"]


def test_the_extensions_work_as_their_page_says(tmp_path):
    page, checks = ROOT / "docs" / "extending.md", []
    shutil.copytree(Path(entworm.__file__).parent, tmp_path / "app" / "entworm")
    for name, change in re.findall(r"^\+\+\+ b/(\S+)\n((?:(?!---).*\n)+)", "".join(blocks(page, "diff")), re.M):
        old, new = ("".join(line[1:] for line in change.splitlines(True) if line[0] != sign) for sign in "+-")
        text = (tmp_path / name).read_text(encoding="utf-8")
        assert text.count(old) == 1, name
        (tmp_path / name).write_text(text.replace(old, new), encoding="utf-8")
    for block in blocks(page, "python"):
        if name := re.match(r"# (app/\S+)\n", block):
            (tmp_path / name[1]).write_text(block, encoding="utf-8")
        else:
            checks.append(block)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "app")}
    subprocess.run([sys.executable, "-c", "".join(checks)], env=environment, cwd=tmp_path, check=True)
