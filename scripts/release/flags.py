"""Fails if a subcommand, a flag or a flag's value of a released command is gone from today's.

python scripts/release/flags.py RELEASED TODAY
"""

import re
import subprocess
import sys

FLAG = re.compile(r"^  (?:-(\w), |    )--([\w-]+)( <)?", re.MULTILINE)


def interface(program: str, path: tuple[str, ...] = ()) -> set[str]:
    """A line for each thing that the help says a caller may write."""
    text = subprocess.run([program, *path, "--help"], capture_output=True, text=True, check=True)
    name, page = " ".join(("fairseat", *path)), text.stdout
    found = {name}
    flags = list(FLAG.finditer(page))
    for flag, end in zip(flags, [each.start() for each in flags[1:]] + [len(page)], strict=True):
        short, long, takes_value = flag.groups()
        own = " ".join(page[flag.end() : end].split())
        values = re.findall(r"^ +- ([\w-]+)(?::|$)", page[flag.end() : end], re.MULTILINE)
        for listed in re.findall(r"\[possible values: ([^]]*)]", own):
            values += listed.split(", ")
        found.add(f"{name} --{long}{' VALUE' if takes_value else ''}")
        found.update(f"{name} --{long} {value}" for value in values)
        found.update([f"{name} -{short}"] if short else [])
    commands = page.partition("Commands:\n")[2].partition("\n\n")[0]
    for command in re.findall(r"^  (?!help )(\w+)", commands, re.MULTILINE):
        found |= interface(program, (*path, command))
    return found


def main() -> int:
    released, today = map(interface, sys.argv[1:3])
    for line in sorted(released - today):
        print(f"gone: {line}")
    print(
        f"The command keeps {len(released & today)} of {len(released)} commands, flags and values."
    )
    return int(bool(released - today))


if __name__ == "__main__":
    sys.exit(main())
