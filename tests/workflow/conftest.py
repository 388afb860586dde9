"""A small project that is run once, and then copied for each test."""

import shutil

import pytest
from tests.workflow.small import SMALL, Project


@pytest.fixture(scope="session")
def first_run(project, tmp_path_factory):
    root = tmp_path_factory.mktemp("reruns")
    small = Project(shutil.copytree(project.parent, root / "a {project}; $HOME"))
    small.configure(**SMALL)
    small.progress("--cores", 1)
    return small, shutil.copytree(small.folder, root / "kept"), small.cube()


@pytest.fixture
def small(first_run):
    """The project as its first run left it."""
    small, kept, _ = first_run
    shutil.rmtree(small.folder)
    shutil.copytree(kept, small.folder)
    return small


@pytest.fixture
def clean(first_run):
    return first_run[2]
