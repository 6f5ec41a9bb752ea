"""Decide a claim of your own. With --ieee it means what code computes; otherwise it is exact, but for each rn(...)."""

import argparse

from fpsmt.cli.arguments import add_claim_flags, add_format, add_solving_flags
from fpsmt.cli.running import report_all
from fpsmt.cli.subjects import claim_task, claim_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("subject", nargs="?", metavar="CLAIM", help="the claim, a file that holds it, or - for stdin")
    add_claim_flags(parser)
    add_format(parser, "the variables' own")
    add_solving_flags(parser)


def run(args: argparse.Namespace) -> int:
    return report_all([claim_task(claim_text(args), args, args.format)], args)
