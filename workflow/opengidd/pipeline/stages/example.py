"""The fictional world."""

from opengidd.config.plan import GENERATED
from opengidd.example.settings import ExampleSettings
from opengidd.example.world import write_world
from opengidd.pipeline.work import Result, Work


def generate_example(work: Work, settings: ExampleSettings) -> Result:
    """Generate the fictional world's inputs."""
    work.say("Generating the example world")
    write_world(settings, work.folder / GENERATED)
    return Result()
