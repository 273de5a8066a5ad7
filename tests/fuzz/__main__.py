"""Runs one fuzzer under atheris: `python -m tests.fuzz TARGET [libFuzzer's options]`."""

import sys
from importlib import import_module
from pathlib import Path
from random import Random

TARGETS = ("codec", "venue", "logs")


def main(arguments):
    if not arguments or arguments[0] not in TARGETS:
        sys.exit(f"usage: python -m tests.fuzz {'|'.join(TARGETS)} [-max_total_time=SECONDS] [FILE ...]")
    try:
        import atheris
    except ImportError:
        sys.exit("The fuzzers need atheris: pip install -e '.[dev,fuzz]'")
    name, *options = arguments
    with atheris.instrument_imports(include=["fixgw", "matching"]):
        target = import_module(f"tests.fuzz.{name}")
    import structlog

    from tests.fuzz.mutation import with_a_field_changed

    def mutate(data, max_size, seed):
        dice = Random(seed)
        return with_a_field_changed(data, dice)[:max_size] if dice.random() < 0.6 else atheris.Mutate(data, max_size)

    structlog.configure(processors=[], logger_factory=structlog.ReturnLoggerFactory())
    folder = Path("build", "fuzz", name)
    if all(option.startswith("-") for option in options):  # or else they name inputs to run again
        (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(target.seeds()):
            (corpus / f"seed-{number}").write_bytes(seed)
        options.append(str(corpus))
    defaults = ["-max_len=4096", "-timeout=10", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], *defaults, *options], target.check, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
